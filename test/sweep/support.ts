import { scratchFile } from "../support/cli.js";

export const { sweep } = await import("../../dist/index.js");

/** It pages at every size that the tests give it, and a run takes a few milliseconds. */
export const tiny = (process = {}) => ({
  machine: { pageSize: "4KiB", frames: 32, swap: { latency: "1ms" } },
  processes: [{ name: "p", references: 400, regions: [{ kind: "anon", size: "400KiB", writes: 0.5 }], ...process }],
});

export const tinyFile = (process) => scratchFile("tiny.json", JSON.stringify(tiny(process)));

/** All of a sweep's cells that does not depend on the host. */
export const timeless = ({ cells }) => cells.map((cell) => ({ ...cell, result: { ...cell.result, wallSeconds: 0 } }));
