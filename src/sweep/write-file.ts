/** Writing a file so that it is never seen half written, even after a kill or a power cut. */
import { randomUUID } from "node:crypto";
import { open, rename, rm, writeFile } from "node:fs/promises";
import { fileError } from "../input/errors.js";

export async function writeAtomically(path: string, text: string | Iterable<string>): Promise<void> {
  // Shards on several machines may share a folder, so a process id would not make the name unique.
  const draft = `${path}.${randomUUID()}.part`;
  try {
    const file = await open(draft, "wx");
    try {
      await writeFile(file, text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw fileError(error, path);
  }
}
