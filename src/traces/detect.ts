/**
 * Tells a text trace's format from its first lines. Each line votes for the formats that it fits, so that one bad
 * line is refused as a bad line, and does not turn the file into something else.
 */
import { InputError, quote } from "../input/errors.js";
import type { TraceFormat } from "./formats.js";
import { isTitle, type Line, MAX_TITLE_LINES, type Sample } from "./sample.js";
import { findTable, namesPage } from "./table-layout.js";

export type TextFormat = Exclude<TraceFormat, "oracleGeneral">;
type LineFormat = Exclude<TextFormat, "csv">;

export interface Guess {
  readonly format: TextFormat;
  /** If the file could be read another way: how, and the option that would do so. */
  readonly rival?: string;
}

/** These only tell formats apart. The parsers say what is valid. */
const SHAPES: Readonly<Record<LineFormat, RegExp>> = {
  lackey: /^[ilsm]\s+(0x)?[0-9a-f]+,\s*\d+$/i,
  pin: /^(0x)?[0-9a-f]+:\s*[rw]\s+((0x)?[0-9a-f]+|\(nil\))(\s|$)/i,
  addr: /^((0x)?[0-9a-f]+([\s,;]+[rw])?|[rw][\s,;]+(0x)?[0-9a-f]+)$/i,
  din: /^[0-4]\s+(0x)?[0-9a-f]+(\s|$)/i,
  arc: /^\d+\s+\d+\s+\d+\s+\d+$/,
  pages: /^(?=.*\d)[\d\s,;"]+$|^[\s,;]*0x[0-9a-fx\s,;]+$/i,
};
const LACKEY_BANNER = /^==[\d:. ]+== Lackey/;

const withoutComment = ({ text }: Line): string => text.split(/#|\/\//, 1)[0].trimEnd();

/** The lines before the first record, if they are few and look like a title. */
export function titlesOf({ lines }: Sample, format: LineFormat): readonly Line[] {
  // Lackey's parser skips whatever is not a record, wherever it stands.
  if (format === "lackey") return [];
  const first = lines.findIndex((line) => !isTitle(line) || SHAPES[format].test(withoutComment(line)));
  return first > MAX_TITLE_LINES ? [] : lines.slice(0, Math.max(0, first));
}

/** `hasColumn` says that the user named one, and so takes the file for a table. */
export function detectFormat(sample: Sample, hasColumn: boolean, path: string): Guess {
  const { lines } = sample;
  if (lines.length === 0) return { format: "pages" };
  if (lines.some(({ text }) => LACKEY_BANNER.test(text))) return { format: "lackey" };
  const texts = lines.map(withoutComment);
  const fitting = (format: LineFormat): string[] => texts.filter((text) => SHAPES[format].test(text));
  const voters = lines.length - titlesOf(sample, "pages").length;
  const isMost = (votes: readonly string[]): boolean => votes.length > 0 && 2 * votes.length >= voters;

  for (const format of ["lackey", "pin"] as const) if (isMost(fitting(format))) return { format };
  const table = findTable(sample, false);
  const hasHeader =
    table.names !== undefined && table.width > 1 && lines.some(({ number }) => number >= table.firstLine);
  const addresses = fitting("addr");
  const lettered = addresses.filter((text) => /[rw]/i.test(text));
  if (isMost(lettered)) {
    if (!hasHeader || table.delimiter === "\t") return { format: "addr" };
    if (hasColumn) return { format: "csv" };
    return table.names?.some((name) => /addr/i.test(name))
      ? { format: "addr", rival: "a table of ids (--format csv)" }
      : { format: "csv", rival: "addresses (--format addr)" };
  }
  const dins = fitting("din");
  const isNamedTable = hasHeader && table.names?.some((name) => namesPage(name) && !/addr/i.test(name));
  if (isMost(dins) && !isNamedTable && dins.some((text) => /^.\s+\d*[a-fx]/i.test(text))) return { format: "din" };
  if (hasColumn) return { format: "csv" };
  const arcs = fitting("arc");
  if (isMost(arcs) && !isNamedTable && hasArcCounters(arcs)) {
    return { format: "arc", rival: arcs.length === 1 ? "four page numbers (--format pages)" : undefined };
  }
  if (hasHeader && (table.names?.every((name) => name.length <= 40) || isNamedTable)) return { format: "csv" };
  const isOneNamedColumn = table.width === 1 && table.names?.some((name) => namesPage(name) && !/addr/i.test(name));
  const numbers = fitting("pages");
  const hexadecimals = addresses.filter((text) => /[a-fx]/i.test(text) && /\d/.test(text));
  if (isMost(addresses) && 4 * hexadecimals.length > addresses.length && !isOneNamedColumn) {
    if (isMost(hexadecimals.filter((text) => text.length > 6)) || !isMost(numbers)) {
      return { format: "addr", rival: isMost(numbers) ? "page numbers (--format pages)" : undefined };
    }
    if (hexadecimals.length > 1) return { format: "pages", rival: "addresses (--format addr)" };
  }
  if (isMost(numbers)) return amongNumbers(numbers);
  if (isOneNamedColumn || (table.width > 1 && (voters > 1 || table.names?.some(namesPage)))) return { format: "csv" };
  // Too few records for a majority: the first says what was meant, and the parser then names the bad line.
  const [first] = lines.slice(lines.length - voters);
  const meant = (["lackey", "pin", "pages", "din", "addr"] as const).find((format) =>
    format === "lackey"
      ? fitting(format).length > 0
      : /\d/.test(first.text) && SHAPES[format].test(withoutComment(first)),
  );
  if (meant !== undefined) return { format: meant };
  const cause = `${quote(first.text)} is in no known trace format; if it is in one, name it with --format`;
  throw new InputError(cause, `${path}:${first.number}`);
}

/** In ARC's traces the last field numbers the requests, or is always 0. The one before it seldom changes. */
function hasArcCounters(texts: readonly string[]): boolean {
  const rows = texts.map((text) => text.split(/\s+/).map(Number));
  if (rows.length === 1) return rows[0][1] > 0 && rows[0][2] === 0 && rows[0][3] === 0;
  const steady = rows.slice(1).filter(([, , x, y], index) => {
    const [, , lastX, lastY] = rows[index];
    return (x === lastX || rows.length > 20) && (y === lastY + 1 || (y === lastY && (y === 0 || x === 0)));
  });
  return steady.length >= 0.75 * (rows.length - 1);
}

/** Lines of plain numbers are pages, unless they stand in columns. */
function amongNumbers(texts: readonly string[]): Guess {
  const rows = texts.map((text) => text.split(/[\s,;]+/).filter(Boolean));
  const width = rows[0].length;
  if (width === 1 || rows.some((row) => row.length !== width)) return { format: "pages" };
  if (width === 2 && texts.every((text) => SHAPES.din.test(text))) {
    const isAddressLike = rows.every(([, address]) => address.length >= 3);
    if (isAddressLike) return { format: "din", rival: "page numbers (--format pages)" };
    if (rows.length > 1) return { format: "pages", rival: "labels and addresses (--format din)" };
  }
  if (rows.length === 1) return { format: "pages" };
  const isArcLike = texts.every((text) => SHAPES.arc.test(text));
  return { format: "pages", rival: isArcLike ? "runs of pages (--format arc)" : "a table (--column N)" };
}
