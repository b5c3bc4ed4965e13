/** libCacheSim's binary format. A record is a u32 time, a u64 id, a u32 size and an i64 next use, little-endian. */
import { InputError } from "../../input/errors.js";
import { formatCount } from "../../input/units.js";
import { STRIDE } from "../batch.js";
import type { Parser, ParserContext } from "../parser.js";

enum Field {
  IdLow = 4,
  IdHigh = 8,
  /** The top 16 bits of the next use. */
  NextTop = 22,
  End = 24,
}

const SAMPLE_RECORDS = 100;

/** The format has no magic number. But a next use is small, -1 or the largest i64, and text is never like that. */
export function looksLikeOracleGeneral(head: Buffer): boolean {
  const records = Math.min(SAMPLE_RECORDS, Math.floor(head.length / Field.End));
  const tops = Array.from({ length: records }, (_, record) => head.readUInt16LE(record * Field.End + Field.NextTop));
  return records > 0 && tops.every((top) => top === 0 || top === 0xffff || top === 0x7fff);
}

export class OracleGeneralParser implements Parser {
  readonly skippedLines = 0;
  private readonly view: DataView;
  private at = 0;

  constructor(private readonly context: ParserContext) {
    this.view = new DataView(context.window.bytes.buffer, context.window.bytes.byteOffset);
  }

  begin(): void {
    this.at = 0;
  }

  parse(): boolean {
    const { view } = this;
    const { batch, window } = this.context;
    const last = window.length - Field.End;
    while (this.at <= last && !batch.isFull) {
      this.narrowIds(Math.min(last, this.at + (STRIDE - 1) * Field.End));
      for (; this.at <= last && !batch.isFull && view.getInt32(this.at + Field.IdHigh) !== 0; this.at += Field.End) {
        batch.addPage(view.getInt32(this.at + Field.IdLow, true), view.getInt32(this.at + Field.IdHigh, true), 0);
      }
    }
    return this.at <= last;
  }

  finish(): number {
    const { window, path } = this.context;
    if (!window.isLast || this.at === window.length) return this.at;
    const place = `record ${formatCount((window.offset + this.at) / Field.End + 1)}`;
    const cause = `it has ${window.length - this.at} of its ${Field.End} bytes`;
    throw new InputError(`${place}, at byte ${formatCount(window.offset + this.at)}, is cut off: ${cause}`, path);
  }

  /** The hot loop: ids of 32 bits. */
  private narrowIds(last: number): void {
    const { view } = this;
    const { batch } = this.context;
    const { records } = batch;
    let { at } = this;
    let { length } = batch;
    for (; at <= last && view.getInt32(at + Field.IdHigh, true) === 0; at += Field.End) {
      records[length++] = view.getInt32(at + Field.IdLow, true);
    }
    this.at = at;
    batch.addIds(length);
  }
}
