/**
 * Unpacks zstd (RFC 8878). fzstd decodes the blocks. The frames around them are walked here, since fzstd checks no
 * checksum, and unpacks all that it is given at once, however large that turns out to be.
 */
import { Decompress } from "fzstd";
import { InputError } from "../input/errors.js";
import { formatCount, formatSize } from "../input/units.js";
import type { Chunks } from "./source.js";
import { Window } from "./window.js";
import { Xxh64 } from "./xxh64.js";

const FRAME_MAGIC = 0xfd2fb528;
/** The low four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const MAX_BLOCK_BYTES = 2 ** 17;
/** As for the zstd command, unless it is given --long. */
const MAX_HISTORY_BYTES = 2 ** 27;
/** fzstd reads at most 25 bits of an offset, so it cannot be trusted to look back further than this. */
const MAX_OFFSET_BYTES = 2 ** 26 - 4;
const RUN_LENGTH_BLOCK = 1;

export async function* unzstd(chunks: Chunks, path: string): Chunks {
  const archive = new Archive(new Window(chunks), path);
  while (await archive.hasMore()) {
    const magic = await archive.take(4);
    if (magic.readUInt32LE() === FRAME_MAGIC) yield* frame(archive, magic);
    else if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC >>> 4) await skipFrame(archive);
    else throw archive.refusal("is followed by other data");
  }
}

async function skipFrame(archive: Archive): Promise<void> {
  for (let left = (await archive.take(4)).readUInt32LE(); left > 0; left -= MAX_BLOCK_BYTES) {
    await archive.take(Math.min(left, MAX_BLOCK_BYTES));
  }
}

async function* frame(archive: Archive, magic: Buffer): Chunks {
  const { header, historyBytes, contentBytes, hasChecksum } = await frameHeader(archive);
  const tooWide = `needs ${formatSize(historyBytes)} of history; pipe it in through \`zstd -dc --long=31\`. It stops`;
  if (historyBytes > MAX_HISTORY_BYTES) throw archive.refusal(tooWide);
  const blocks: Uint8Array[] = [];
  const decoder = new Decompress((block) => blocks.push(block));
  const hash = new Xxh64();
  let unpackedBytes = 0;
  for (let parts = [magic, header], isLast = false; !isLast; parts = []) {
    const blockHeader = await archive.take(3);
    const bits = blockHeader.readUIntLE(0, 3);
    if (bits >> 3 > MAX_BLOCK_BYTES) throw archive.refusal("is damaged");
    isLast = (bits & 1) === 1;
    parts.push(blockHeader, await archive.take(((bits >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : bits >> 3));
    const checksum = isLast && hasChecksum ? await archive.take(4) : undefined;
    try {
      decoder.push(Buffer.concat(checksum ? [...parts, checksum] : parts), isLast);
    } catch {
      throw archive.refusal("is damaged");
    }
    for (const block of blocks) {
      if (hasChecksum) hash.update(block);
      unpackedBytes += block.length;
    }
    if (Math.min(historyBytes, unpackedBytes) > MAX_OFFSET_BYTES) throw archive.refusal(tooWide);
    if (checksum && checksum.readUInt32LE() !== hash.low32()) throw archive.refusal("is damaged: its checksum fails");
    yield* blocks.splice(0);
  }
  if (unpackedBytes !== (contentBytes ?? unpackedBytes)) throw archive.refusal("is damaged: its size proves wrong");
}

async function frameHeader(archive: Archive) {
  const [flags] = await archive.take(1);
  const isOneSegment = (flags & 0x20) !== 0;
  const dictionaryField = [0, 1, 2, 4][flags & 3];
  const sizeField = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const fields = await archive.take((isOneSegment ? 0 : 1) + dictionaryField + sizeField);
  const sizeAt = fields.length - sizeField;
  if (fields.subarray(sizeAt - dictionaryField, sizeAt).some(Boolean)) throw archive.refusal("asks for a dictionary");
  const size = fields.subarray(sizeAt).reduceRight((sum, byte) => 256 * sum + byte, 0) + (sizeField === 2 ? 256 : 0);
  return {
    header: Buffer.from([flags, ...fields]),
    historyBytes: isOneSegment ? size : 2 ** (10 + (fields[0] >> 3)) * (1 + (fields[0] & 7) / 8),
    contentBytes: sizeField > 0 ? size : undefined,
    hasChecksum: (flags & 4) !== 0,
  };
}

/** The packed bytes, a field at a time. */
class Archive {
  private at = 0;

  constructor(
    private readonly window: Window,
    private readonly path: string,
  ) {}

  async hasMore(count = 1): Promise<boolean> {
    if (this.at + count <= this.window.length) return true;
    await this.window.slide(this.at);
    this.at = 0;
    return count <= this.window.length;
  }

  async take(count: number): Promise<Buffer> {
    const isThere = await this.hasMore(count);
    this.at = Math.min(this.at + count, this.window.length);
    if (!isThere) throw this.refusal("is cut off");
    return Buffer.from(this.window.bytes.subarray(this.at - count, this.at));
  }

  refusal(fault: string): InputError {
    return new InputError(`this zstd archive ${fault} at byte ${formatCount(this.window.offset + this.at)}`, this.path);
  }
}
