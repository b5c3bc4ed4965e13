/** The page as one piece of HTML. The server sends it bare; a report has the run inside it. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { packageFile } from "../input/package-files.js";
import type { Opening, Part } from "./protocol.js";
import type { Recording } from "./recording/model.js";
import { pack } from "./recording/packing.js";

const asset = (name: string): string => readFileSync(packageFile("dist", "inspector", name), "utf8");
const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** `data` is in base 64, so nothing of the user's can end its element. The policy lets nothing else run or load. */
export function documentOf({ hasLab, data }: { hasLab: boolean; data?: string }): string {
  const style = asset("page.css");
  const script = asset(hasLab ? "page-with-lab.js" : "page.js");
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
    ...(data === undefined ? ["connect-src 'self'"] : []),
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>handspread</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>The inspector needs JavaScript.</noscript>
${data === undefined ? "" : `<script id="run" type="application/gzip">${data}</script>`}
<script>${script}</script>
</body>
</html>
`;
}

export function reportOf(opening: Opening, { snapshots, ending }: Recording): string {
  const parts: Part[] = [
    { opening },
    ...snapshots.map((snapshot, index) => ({ snapshot: pack(snapshot, snapshots[index - 1]) })),
    { ending: ending ?? null },
  ];
  const data = gzipSync(JSON.stringify(parts)).toString("base64");
  return documentOf({ hasLab: typeof opening.lab !== "string", data });
}
