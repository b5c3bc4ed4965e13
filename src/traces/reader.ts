/** Reads a trace as a stream, plain or gzipped. */
import { createReadStream, statSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { fileError, InputError } from "../input/errors.js";
import type { TraceConfig } from "../kernel/config.js";
import type { TraceFormat } from "./formats.js";
import { detectFormat, LineParser } from "./lines.js";

export interface TraceReader {
  /**
   * The next references, packed as `Access` describes, with pages numbered in order of first touch. The batch is
   * valid until the next call. Undefined at the end, or once closed.
   */
  read(): Promise<Int32Array | undefined>;
  /** From 0 to 1, if the trace's size is known. */
  readonly progress: number | undefined;
  close(): void;
}

export function openTrace({ path, format }: TraceConfig, limits: { pageSize: number; maxPages: number }): TraceReader {
  const size = path === "-" ? 0 : statSync(path).size;
  let source: Readable | undefined;
  let bytesRead = 0;
  let isClosed = false;

  async function* unpacked(): AsyncGenerator<Buffer> {
    source = path === "-" ? process.stdin : createReadStream(path);
    const chunks = source[Symbol.asyncIterator]();
    const first = await chunks.next();
    async function* all(): AsyncGenerator<Buffer> {
      for (let chunk = first; !chunk.done; chunk = await chunks.next()) {
        bytesRead += chunk.value.length;
        yield chunk.value;
      }
    }
    const isGzip = first.value?.[0] === 0x1f && first.value[1] === 0x8b;
    yield* isGzip ? pipeline(Readable.from(all()), createGunzip(), () => {}) : all();
  }

  async function* wholeLines(): AsyncGenerator<string[]> {
    let rest = "";
    for await (const chunk of unpacked()) {
      const lines = (rest + chunk.toString("latin1")).split("\n");
      rest = lines.pop() ?? "";
      if (lines.length > 0) yield lines;
    }
    yield [rest];
  }

  async function* batches(): AsyncGenerator<Int32Array, undefined> {
    let parser: LineParser | undefined;
    let references = 0;
    try {
      for await (const lines of wholeLines()) {
        const known = parser ? undefined : ((format as TraceFormat | null) ?? detectFormat(lines));
        if (known) parser = new LineParser(path, known, limits.pageSize, limits.maxPages);
        if (!parser) throw new InputError("this is in no known trace format; name one with --format", `${path}:1`);
        for (const line of lines) parser.parse(line);
        references += parser.records.length;
        yield Int32Array.from(parser.records.splice(0));
      }
    } catch (error) {
      if (!isClosed) throw fileError(error, path);
    }
    if (references === 0 && !isClosed) throw new InputError("this trace has no references", path);
  }

  const iterator = batches();
  return {
    read: async () => (await iterator.next()).value,
    get progress() {
      return size > 0 ? bytesRead / size : undefined;
    },
    close() {
      isClosed = true;
      source?.destroy();
    },
  };
}
