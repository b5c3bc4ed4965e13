/** Small text files, as people really save them. */
import { readFileSync } from "node:fs";
import { fileError, InputError } from "./errors.js";

const MAX_BYTES = 16 * 2 ** 20;

/** The encoding that a byte-order mark names, or that the zero bytes of plain UTF-16 give away. */
export function detectEncoding(head: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  const [a, b, c, d] = head;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return "utf-8";
}

/** Decodes UTF-8 or UTF-16, drops a byte-order mark, and turns every kind of line end into \n. */
export function readTextFile(path: string): string {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path === "-" ? 0 : path);
  } catch (error) {
    throw fileError(error, path);
  }
  if (bytes.length > MAX_BYTES) throw new InputError("this file is past the limit of 16 MiB", path);
  return new TextDecoder(detectEncoding(bytes)).decode(bytes).replace(/\r*\n|\r/g, "\n");
}
