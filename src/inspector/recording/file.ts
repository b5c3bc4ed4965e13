/**
 * A recording on disk: lines of JSON, gzipped a few at a time, so `zcat` reads it. Each gzip member is written whole
 * and has its own checksum. So a killed run leaves a file that opens up to its last whole line, and damage shows.
 */
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import { fileError, InputError } from "../../input/errors.js";
import { detectEncoding } from "../../input/text-file.js";
import {
  type Ending,
  type Header,
  RECORDING_FORMAT,
  RECORDING_VERSION,
  type Recording,
  type Snapshot,
} from "./model.js";
import { pack, unpack } from "./packing.js";

const FLUSH_MILLIS = 200;
/** Far more than any run records. It stops a file that was made to unpack without end. */
const MAX_UNPACKED_BYTES = 2 ** 30;
const NEWLINE = 10;

export class RecordingWriter {
  private readonly descriptor: number;
  private lines: string[] = [];
  private previous: Snapshot | undefined;
  private flushedAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly path: string) {
    this.descriptor = this.attempt(() => openSync(path, "w"));
  }

  begin(header: Header): void {
    this.lines.push(JSON.stringify(header));
    this.flush();
  }

  add(snapshot: Snapshot): void {
    this.lines.push(JSON.stringify({ snapshot: pack(snapshot, this.previous) }));
    if (this.previous === undefined || performance.now() - this.flushedAt > FLUSH_MILLIS) this.flush();
    this.previous = snapshot;
  }

  close(ending: Ending | undefined): void {
    if (ending) this.lines.push(JSON.stringify({ ending }));
    if (this.lines.length > 0) this.flush();
    closeSync(this.descriptor);
  }

  private flush(): void {
    const member = gzipSync(`${this.lines.join("\n")}\n`, { level: constants.Z_BEST_SPEED });
    this.lines = [];
    this.attempt(() => writeFileSync(this.descriptor, member));
    this.flushedAt = performance.now();
  }

  private attempt<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw fileError(error, this.path);
    }
  }
}

/** By its first bytes, whatever it is called. One that someone has unzipped counts too. */
export function looksLikeRecording(path: string): boolean {
  const head = Buffer.alloc(128);
  try {
    const descriptor = openSync(path, "r");
    readSync(descriptor, head);
    closeSync(descriptor);
  } catch {
    return false;
  }
  return isGzip(head) || decode(head).includes(RECORDING_FORMAT);
}

export async function readRecording(path: string): Promise<Recording> {
  const { checkEnding, checkHeader, checkSnapshot } = await import("./schema.js");
  const [first, ...rest] = wholeLines(unzip(path));
  if (first === undefined) throw new InputError("this recording ends before its header does", path);
  if (!first.slice(0, 64).includes(RECORDING_FORMAT)) throw new InputError("this is not a handspread recording", path);

  const read = <Part>(line: string, number: number, check: (value: Record<string, unknown>) => Part): Part => {
    try {
      return check(JSON.parse(line));
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`this recording is damaged: ${(error as Error).message.slice(0, 200)}`, `${path}:${number}`);
    }
  };
  const header = read(first, 1, (value) => {
    if (Number(value.version) > RECORDING_VERSION) {
      const versions = `version ${Number(value.version)}, and this handspread reads up to ${RECORDING_VERSION}`;
      throw new InputError(`this recording is from a newer handspread: it has format ${versions}`, path);
    }
    return checkHeader(value);
  });
  const recording: Recording = { header, snapshots: [] };
  const { snapshots } = recording;
  for (const [index, line] of rest.entries()) {
    read(line, index + 2, ({ snapshot, ending }) => {
      if (ending !== undefined) recording.ending = checkEnding(ending);
      else snapshots.push(unpack(checkSnapshot(snapshot, header, snapshots.length === 0), snapshots.at(-1)));
    });
  }
  if (snapshots.length === 0) throw new InputError("this recording ends before its first snapshot", path);
  return recording;
}

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** A shell that unzipped the file may have saved it as UTF-16. */
function decode(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

function unzip(path: string): Buffer {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw fileError(error, path);
  }
  if (!isGzip(bytes)) return Buffer.from(decode(bytes));
  try {
    // With this flush a member that is cut short gives what it has, instead of an error.
    return gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MAX_UNPACKED_BYTES });
  } catch (error) {
    throw new InputError(`this recording is damaged: ${(error as Error).message}`, path);
  }
}

function* wholeLines(bytes: Buffer): Generator<string> {
  const decoder = new TextDecoder();
  for (let start = 0, end = bytes.indexOf(NEWLINE); end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
    const line = decoder.decode(bytes.subarray(start, end)).trim();
    if (line !== "") yield line;
  }
}
