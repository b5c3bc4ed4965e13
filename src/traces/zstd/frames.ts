/**
 * Unpacks zstd (RFC 8878), which Node.js 20 cannot. The decoder is our own because a damaged archive must be refused:
 * fzstd checks no checksum and can loop for ever on one, and the WebAssembly builds do not report errors in a stream.
 */
import { InputError } from "../../input/errors.js";
import { formatCount, formatSize } from "../../input/units.js";
import type { Chunks } from "../source.js";
import { Window } from "../window.js";
import { BlockDecoder, MAX_BLOCK_BYTES, Storage } from "./blocks.js";
import { Damage } from "./entropy.js";
import { Xxh64 } from "./xxh64.js";

const FRAME_MAGIC = 0xfd2fb528;
/** The low four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const MAX_HISTORY_BYTES = 2 ** 30;

export async function* unzstd(chunks: Chunks, path: string): Chunks {
  const archive = new Archive(new Window(chunks), path);
  while (await archive.hasMore()) {
    const magic = (await archive.take(4)).readUInt32LE();
    if (magic === FRAME_MAGIC) yield* frame(archive);
    else if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) await skipFrame(archive);
    else throw archive.refusal("is followed by other data");
  }
}

async function skipFrame(archive: Archive): Promise<void> {
  for (let left = (await archive.take(4)).readUInt32LE(); left > 0; left -= MAX_BLOCK_BYTES) {
    await archive.take(Math.min(left, MAX_BLOCK_BYTES));
  }
}

async function* frame(archive: Archive): Chunks {
  const { historyBytes, contentBytes, hasChecksum } = await frameHeader(archive);
  if (historyBytes > MAX_HISTORY_BYTES) {
    const advice = "pipe it in through `zstd -dc --long=31`";
    throw archive.refusal(`asks for ${formatSize(historyBytes)} of history`, `, and the limit is 1 GiB; ${advice}`);
  }
  const decoder = new BlockDecoder(historyBytes);
  const hash = new Xxh64();
  let unpackedBytes = 0;
  for (let isLast = false; !isLast; ) {
    const header = (await archive.take(3)).readUIntLE(0, 3);
    const [storage, size] = [(header >> 1) & 3, header >> 3];
    isLast = (header & 1) === 1;
    if (size > MAX_BLOCK_BYTES) throw archive.refusal("is damaged");
    let block: Uint8Array;
    try {
      block = decoder.decode(storage, size, await archive.take(storage === Storage.Run ? 1 : size));
    } catch (error) {
      throw error instanceof Damage ? archive.refusal("is damaged in the block that ends") : error;
    }
    if (hasChecksum) hash.update(block);
    unpackedBytes += block.length;
    if (isLast && hasChecksum && (await archive.take(4)).readUInt32LE() !== hash.low32()) {
      throw archive.refusal("is damaged: its checksum fails");
    }
    yield block;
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

  refusal(fault: string, more = ""): InputError {
    return new InputError(
      `this zstd archive ${fault} at byte ${formatCount(this.window.offset + this.at)}${more}`,
      this.path,
    );
  }
}
