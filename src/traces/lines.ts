/** Turns the lines of a trace into references. */
import { InputError, quote } from "../input/errors.js";
import { formatCount } from "../input/units.js";
import { Access, Reference } from "../kernel/reference-source.js";
import type { TraceFormat } from "./formats.js";
import { PageIndex } from "./page-index.js";

const ADDR = /^\s*(?:(?:0x)?([0-9a-f]{1,16})\s+([rw])|([rw])\s+(?:0x)?([0-9a-f]{1,16}))\s*$/i;
const LACKEY = /^\s*([ILSM])\s+([0-9a-fA-F]{1,16}),(\d{1,6})\s*$/;
const PAGES = /^[\s,]*(\d+[\s,]+)*\d*$/;
const IGNORED = /^\s*($|[#*])/;

export function detectFormat(lines: readonly string[]): TraceFormat | undefined {
  if (lines.some((line) => LACKEY.test(line))) return "lackey";
  const first = lines.find((line) => !IGNORED.test(line)) ?? "";
  if (ADDR.test(first)) return "addr";
  return PAGES.test(first) ? "pages" : undefined;
}

export class LineParser {
  readonly records: number[] = [];
  private readonly index = new PageIndex();
  private line = 0;

  constructor(
    private readonly path: string,
    private readonly format: TraceFormat,
    private readonly pageSize: number,
    private readonly maxPages: number,
  ) {}

  parse(line: string): void {
    this.line++;
    if (!(this[this.format](line) || IGNORED.test(line))) this.refuse(`${quote(line)} is not a ${this.format} record`);
  }

  private pages(line: string): boolean {
    const page = Number(line);
    if (page > 0 && page < 2 ** 31 && /^\d+$/.test(line)) this.touch(page, 0, 0);
    else if (!PAGES.test(line)) return false;
    else for (const id of line.match(/\d+/g) ?? []) this.touchWide(BigInt(id), 0);
    return true;
  }

  private addr(line: string): boolean {
    const match = ADDR.exec(line);
    if (match) this.touchBytes(match[1] ?? match[4], 1, /w/i.test(match[2] ?? match[3]) ? Access.Store : 0);
    return match !== null;
  }

  /** Lines of valgrind's own, and of the traced program's, are skipped. */
  private lackey(line: string): boolean {
    const match = LACKEY.exec(line);
    if (match === null) return !/^(I {2}| [LSM] )[0-9a-f]{4}/.test(line);
    this.touchBytes(match[2], Number(match[3]), match[1] === "I" ? Access.Fetch : match[1] === "L" ? 0 : Access.Store);
    return true;
  }

  private touchBytes(hex: string, size: number, access: number): void {
    const address = BigInt(`0x${hex}`);
    const last = (address + BigInt(Math.max(1, size) - 1)) / BigInt(this.pageSize);
    for (let page = address / BigInt(this.pageSize); page <= last; page++) this.touchWide(page, access);
  }

  private touchWide(page: bigint, access: number): void {
    if (page >> 64n) this.refuse(`${page} does not fit in 64 bits`);
    this.touch(Number(BigInt.asIntN(32, page)), Number(BigInt.asIntN(32, page >> 32n)), access);
  }

  private touch(low: number, high: number, access: number): void {
    const page = this.index.numberOf(low, high);
    if (page >= this.maxPages) this.refuse(`this is past the limit of ${formatCount(this.maxPages)} distinct pages`);
    this.records.push((page << Reference.PageShift) | access);
  }

  private refuse(cause: string): never {
    throw new InputError(cause, `${this.path}:${this.line}`);
  }
}
