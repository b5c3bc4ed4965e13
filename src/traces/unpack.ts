/** Takes off what a trace is wrapped in: gzip or zstd, then UTF-16. Each is known by its first bytes. */
import { InputError } from "../input/errors.js";
import { detectEncoding } from "../input/text-file.js";
import { formatCount } from "../input/units.js";
import type { Chunks } from "./source.js";
import { Window } from "./window.js";

const MAGIC_BYTES = 10;
const GZIP = /^1f8b08[01]/;
/** A frame, or the skippable frame that pzstd puts first. */
const ZSTD = /^(28b52ffd|5.2a4d18)/;
const NOT_READ: readonly (readonly [magic: RegExp, name: string, unpacker: string])[] = [
  [/^fd377a585a00/, "an xz archive", "xz -dc"],
  [/^425a683.314159265359/, "a bzip2 archive", "bzip2 -dc"],
  [/^504b0304/, "a zip archive or a spreadsheet", "unzip -p"],
  [/^(fffe0000..000000|0000feff000000)/, "UTF-32 text", "iconv -f utf-32 -t utf-8"],
];

export async function unpacked(chunks: Chunks, path: string): Promise<Chunks> {
  const head = new Window(chunks, MAGIC_BYTES);
  await head.slide(0);
  const magic = head.contents.toString("hex");
  if (GZIP.test(magic)) return gunzip(head.rest(), path);
  if (ZSTD.test(magic)) return (await import("./zstd/frames.js")).unzstd(head.rest(), path);
  for (const [pattern, name, unpacker] of NOT_READ) {
    if (pattern.test(magic)) throw new InputError(`this is ${name}; pipe it in through \`${unpacker}\``, path);
  }
  return head.rest();
}

async function* gunzip(chunks: Chunks, path: string): Chunks {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const inflater = createGunzip({ chunkSize: 2 ** 18 });
  let offset = 0;
  /** Up to the last byte that is not 0. */
  let dataBytes = 0;
  async function* copies(): Chunks {
    for await (const chunk of chunks) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) dataBytes = offset + last + 1;
      offset += chunk.length;
      yield Buffer.from(chunk);
    }
  }
  const refusal = (fault: string, place = inflater.bytesWritten): InputError =>
    new InputError(`this gzip archive is ${fault} byte ${formatCount(place)}`, path);
  try {
    yield* pipeline(copies(), inflater, () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    throw code === "Z_BUF_ERROR" ? refusal("cut off at", offset) : refusal(`damaged (${message}) after`);
  }
  // zlib takes a zero byte after a member for padding, and stops there whatever follows.
  if (dataBytes > inflater.bytesWritten) throw refusal("followed by other data after");
}

/** A window on the same text in UTF-8, with no byte-order mark. */
export async function asUtf8(window: Window): Promise<Window> {
  const encoding = detectEncoding(window.contents);
  if (encoding === "utf-8") {
    if (window.contents.toString("hex", 0, 3) === "efbbbf") await window.slide(3);
    return window;
  }
  async function* recoded(): Chunks {
    const decoder = new TextDecoder(encoding);
    for await (const chunk of window.rest()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
    yield Buffer.from(decoder.decode());
  }
  const text = new Window(recoded(), window.capacity);
  await text.slide(0);
  return text;
}
