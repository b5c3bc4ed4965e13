import { createRequire } from "node:module";
import { build } from "esbuild";
import { ROOT } from "../support/cli.js";

// Bundled as the product is: vitest's module loader makes the hot loops several times slower.
const { outputFiles } = await build({
  stdin: {
    contents: `export { TraceReader } from "./src/traces/reader.ts";
      export { Tally } from "./src/baselines/tally.ts";
      export { stepsOf } from "./src/baselines/steps.ts";
      export { InputError } from "./src/input/errors.ts";`,
    resolveDir: ROOT,
  },
  bundle: true,
  platform: "node",
  format: "cjs",
  supported: { "dynamic-import": false },
  write: false,
});
const bundle = { exports: {} };
new Function("module", "require", outputFiles[0].text)(bundle, createRequire(import.meta.url));
export const { TraceReader, Tally, stepsOf, InputError } = bundle.exports;

const LETTERS = ["", "w", "x"];

/**
 * Reads `contents` in chunks of the sizes in `cuts`, over and over. Each reference comes back as its page's id, with
 * `w` after it for a store and `x` for a fetch.
 */
export async function read(contents, { cuts = [2 ** 17], format = null, column = null, ...options } = {}) {
  const bytes = Buffer.from(contents);
  async function* chunks() {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      // As a file's buffer is, each chunk is overwritten once the next is asked for.
      const chunk = Buffer.from(bytes.subarray(at, at + cuts[turn % cuts.length]));
      at += chunk.length;
      yield chunk;
      chunk.fill(0xee);
    }
  }
  const warnings = [];
  const reader = new TraceReader(
    { chunks, progress: undefined, close() {} },
    { path: "t", format, column },
    { pageSize: 4096, maxPages: 2 ** 20, onWarning: (warning) => warnings.push(warning), ...options },
  );
  const batches = [];
  for (let batch = await reader.read(); batch !== undefined; batch = await reader.read()) batches.push([...batch]);
  const ids = reader.index.ids();
  const references = batches.flat().map((packed) => `${ids[packed >> 4]}${LETTERS[packed & 3]}`);
  return { format: reader.format, references, skippedLines: reader.skippedLines, warnings };
}

export function oracleGeneral(ids) {
  const bytes = Buffer.alloc(24 * ids.length);
  for (const [record, id] of ids.entries()) {
    bytes.writeUInt32LE(record, 24 * record);
    bytes.writeBigUInt64LE(BigInt(id), 24 * record + 4);
    bytes.writeUInt32LE(512, 24 * record + 12);
    bytes.writeBigInt64LE(-1n, 24 * record + 16);
  }
  return bytes;
}

/** A zstd frame of uncompressed blocks, with no checksum. Node.js 20 cannot pack one. */
export function storedZstd(contents, blockBytes = 2 ** 17) {
  const bytes = Buffer.from(contents);
  const parts = [Buffer.from("28b52ffd0038", "hex")];
  for (let at = 0; at === 0 || at < bytes.length; at += blockBytes) {
    const block = bytes.subarray(at, at + blockBytes);
    const header = Buffer.alloc(3);
    header.writeUIntLE((block.length << 3) | Number(at + blockBytes >= bytes.length), 0, 3);
    parts.push(header, block);
  }
  return Buffer.concat(parts);
}

/** What `zstd -19` makes of the output of `seq 300`: compressed blocks, and a checksum. */
export const ZSTD_1_TO_300 = Buffer.from(
  "KLUv/WREAzUOAEpEBAcJsOskSYhwUph1bQBrAGsAyx13b95wn2122WSPLXbYtWmDfbXVVVM9tdRRt2YN9dFGF0300EIHXZo00DfbXDPNM8scc2fOMJ9scskkjyxyyJUpg3yxxRVTPLHEETdmDPF169WpT5cevZ0d+nHjxYkPFx68nBz4bdf0LMedAcSDeImTOBC/4Ta8htPwGS7DY3iHczgMP+EmvIST8BEuwkN4hVM4CL/gFryCU/AJLsEjeIMzOAS/ciuvciqfcimP8pazHMqP3MiLnMiHXMiDvOQkB/IDbsALOAEf4AI8gBc4gQPwu+2um+65jc7oEP3arb3aqX3apT3a2852aD92Yy92Yh92YQ/2spMd2A+6QS/oBH2gC/SAXuiEDtDvuB2v43R8jsvxON7jPA7Hz7gZL+NkfIyL8TBe4zQOxq+4Fa/iVHyKS/Eo3uIsDsWPuBEv4kR8iEsDxHfdrtd1uj7X5Xpc73Veh+tn3ayXdbI+1sV6WK91WgfrV92qV3WqPtWlelRvdVaH6kfdqBd1oj7UhXpQL3VSB+o33abXdJo+02V6TO90TofpJ92kl3SSPtJFekivdEoH6Rfdold0ij7RJXpEDwA1Xpax",
  "base64",
);
