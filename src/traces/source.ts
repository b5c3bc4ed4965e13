/** A trace's bytes as they are stored: in a file, or coming down a pipe. */
import { closeSync, constants, createReadStream, fstatSync, open, readSync, statSync } from "node:fs";
import type { Readable } from "node:stream";

/** A chunk is valid only until the next is asked for. */
export type Chunks = AsyncIterableIterator<Uint8Array>;

const CHUNK_BYTES = 2 ** 17;

export class Source {
  private size = 0;
  private bytesRead = 0;
  private stream: Readable | undefined;
  private isClosed = false;

  /** "-" is standard input. */
  constructor(private readonly path: string) {}

  /** From 0 to 1, if the size is known. */
  get progress(): number | undefined {
    return this.size > 0 ? Math.min(1, this.bytesRead / this.size) : undefined;
  }

  async *chunks(): Chunks {
    const descriptor = this.path === "-" ? 0 : await openForReading(this.path);
    const stats = fstatSync(descriptor);
    if (stats.isFile() || stats.isDirectory()) {
      this.size = stats.size;
      return yield* this.fileChunks(descriptor);
    }
    if (descriptor === 0) this.stream = process.stdin;
    // As a socket, a named pipe can be closed while its writer is silent. A file stream would hold the process open.
    else if (stats.isFIFO()) this.stream = new (await import("node:net")).Socket({ fd: descriptor, writable: false });
    else this.stream = createReadStream("", { fd: descriptor });
    if (this.isClosed) this.stream.destroy();
    yield* this.stream;
  }

  /** Ends a read that is waiting on a pipe. */
  close(): void {
    this.isClosed = true;
    this.stream?.destroy();
  }

  /** Reading on this thread, into one buffer that stays in the cache, costs a fraction of what a stream does. */
  private *fileChunks(descriptor: number): Generator<Uint8Array, undefined> {
    const buffer = new Uint8Array(CHUNK_BYTES);
    try {
      for (let count = readSync(descriptor, buffer); count > 0; count = readSync(descriptor, buffer)) {
        this.bytesRead += count;
        yield buffer.subarray(0, count);
      }
    } finally {
      if (descriptor !== 0) closeSync(descriptor);
    }
  }
}

function openForReading(path: string): Promise<number> {
  // Opening a named pipe waits for its writer, and nothing can interrupt that. Linux lets the first read wait instead.
  const flags = process.platform === "linux" && statSync(path).isFIFO() ? constants.O_NONBLOCK : 0;
  return new Promise((resolve, reject) =>
    open(path, constants.O_RDONLY | flags, (error, descriptor) => (error ? reject(error) : resolve(descriptor))),
  );
}
