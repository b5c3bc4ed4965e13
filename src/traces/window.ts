/**
 * A buffer that slides over a stream of bytes. It is always filled to the brim, so what its reader sees never depends
 * on how the stream happened to be cut into chunks.
 */
import type { Chunks } from "./source.js";

/** This is also the limit on a line, and how much of a trace is looked at to tell its format. */
export const WINDOW_BYTES = 2 ** 18;
/** Room for a last line's missing line end, and for a parser to look ahead without checking. */
const SLACK_BYTES = 16;

export class Window {
  readonly bytes: Buffer;
  length = 0;
  /** How many bytes have slid out. */
  offset = 0;
  /** Nothing follows what the window holds. */
  isLast = false;
  /** Has come from the stream, but did not fit. */
  private waiting: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly chunks: Chunks,
    readonly capacity = WINDOW_BYTES,
  ) {
    this.bytes = Buffer.alloc(capacity + SLACK_BYTES);
  }

  get contents(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Drops the first `count` bytes, and fills up. */
  async slide(count: number): Promise<void> {
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
    this.offset += count;
    while (this.length < this.capacity && !this.isLast) {
      if (this.waiting.length === 0) {
        const next = await this.chunks.next();
        if (next.done) this.isLast = true;
        else this.waiting = next.value;
      }
      const fitting = this.waiting.subarray(0, this.capacity - this.length);
      this.bytes.set(fitting, this.length);
      this.length += fitting.length;
      this.waiting = this.waiting.subarray(fitting.length);
    }
  }

  /** The contents and all that follows, for a decoder to take over. */
  async *rest(): Chunks {
    yield this.contents;
    yield this.waiting;
    if (!this.isLast) yield* this.chunks;
  }
}
