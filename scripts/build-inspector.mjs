// Builds the inspector's page into dist/inspector/. Each script is whole in itself, since it is put inside the HTML.
import { build } from "esbuild";

await build({
  entryPoints: ["page.ts", "page-with-lab.ts", "page.css"].map((file) => `src/inspector/page/${file}`),
  outdir: "dist/inspector",
  bundle: true,
  minify: true,
  platform: "browser",
  format: "iife",
  target: "es2023",
  banner: {
    js: "/* Includes uPlot (c) Leon Sorokin, and may include xstate (c) David Khourshid. Both are under the MIT licence. */",
  },
  logLevel: "warning",
});
