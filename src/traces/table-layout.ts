/** The layout of a CSV trace: its delimiter, its header, and the column that holds the page. */
import { InputError, printable, quote, unknown } from "../input/errors.js";
import { type Line, MAX_TITLE_LINES, type Sample } from "./sample.js";

export interface Table {
  readonly delimiter: string;
  readonly width: number;
  /** The columns' names, if there is a header. */
  readonly names: readonly string[] | undefined;
  readonly header: string | undefined;
  readonly titles: readonly Line[];
  readonly firstLine: number;
}

export interface TableLayout extends Table {
  /** From 0. */
  readonly column: number;
  /** The column's name, with a character for each byte, as the parser reads ids. */
  readonly heading: string | undefined;
}

/** Commas come after the others, since a row split by those may hold decimal commas. */
const DELIMITERS = ["\t", ";", "|", ","];
const PAGE_NAME =
  /^(virtual|logical)?(page|pg|vpn|pfn|lbn|lba|block|blk|sector|obj|object|key|item|id|v?addr|address|offset)(id|no|num|number)?$/;
const OTHER_NAME = /time|date|^(ts?|op|operation|type|rw|mode|access|size|length|len|bytes|version|seq|index|step|)$/;
const NUMBER = /^[-+]?(\d[\d.,:/ TZ-]*(e[-+]?\d+)?|0x[0-9a-f]+)$/i;

const plain = (name: string): string => name.toLowerCase().replace(/[\s_#.-]/g, "");
export const namesPage = (name: string): boolean => PAGE_NAME.test(plain(name));

function split(text: string, delimiter: string): string[] {
  const field = new RegExp(
    ` *(?:"((?:[^"]|"")*)"${delimiter === " " ? "" : " *"}|([^${delimiter}]*))([${delimiter}]|$)`,
    "y",
  );
  const fields: string[] = [];
  for (let match = field.exec(text); match !== null; match = match[3] === "" ? null : field.exec(text)) {
    fields.push(match[1]?.replaceAll('""', '"') ?? match[2].trim());
  }
  return fields;
}

/** `trySpaces` is for a file that the user says is a table. */
export function findTable({ lines, comment }: Sample, trySpaces: boolean): Table {
  // A line that leaves a quote open goes on in the next, and says nothing of the width.
  const whole = lines.filter(({ text }) => text.split('"').length % 2 === 1 && /[^\s,;|"]/.test(text));
  const isOneNamedColumn = whole.length > 0 && namesPage(whole[0].text);
  const candidates = trySpaces && !isOneNamedColumn ? [...DELIMITERS, " "] : DELIMITERS;
  // Tabs at the ends of lines are no evidence.
  const fitting = candidates.find((delimiter) => usualWidth(whole.map(({ text }) => split(text, delimiter))) > 1);
  const delimiter = fitting ?? ",";
  const rows = whole.map(({ raw, text }) => split(delimiter === " " ? text : raw, delimiter));
  const width = usualWidth(rows);

  // A title has too few fields, or a spreadsheet has padded it with empty ones.
  const isFull = (row: string[]): boolean => row.length >= width && row.filter(Boolean).length >= Math.min(2, width);
  const candidateRows = rows.slice(0, MAX_TITLE_LINES + 1);
  const named = candidateRows.findIndex((row) => row.length >= width && row.some(namesPage));
  const full = Math.max(0, candidateRows.findIndex(isFull));
  const isWords = (row: string[] | undefined): boolean => !row?.some((field) => NUMBER.test(field));
  const top = named >= 0 && rows.slice(0, named + 1).every(isWords) ? named : full;
  const shape = { delimiter, width, titles: whole.slice(0, top) };
  if (rows.length > 0 && isWords(rows[top])) {
    const names = rows[top].slice(0, width === 1 ? 1 : Math.max(width, rows[top].findLastIndex(Boolean) + 1));
    return { ...shape, width: names.length, names, header: whole[top].text, firstLine: whole[top].number + 1 };
  }
  const commented = comment && split(comment.text.slice(1), delimiter);
  const names = commented?.length === width && commented.some(namesPage) ? commented : undefined;
  return { ...shape, names, header: undefined, firstLine: top === 0 ? 1 : whole[top].number };
}

/** The width that most rows have. Of two that tie, the later, since titles come first. */
function usualWidth(rows: readonly string[][]): number {
  const counts = new Map<number, number>();
  let usual = 1;
  for (const { length } of rows) {
    counts.set(length, (counts.get(length) ?? 0) + 1);
    if ((counts.get(length) ?? 0) >= (counts.get(usual) ?? 0)) usual = length;
  }
  return usual;
}

export function chooseColumn(table: Table, wanted: string | null, path: string): TableLayout {
  const column = wanted === null ? onlyFit(table, path) : columnNamed(table, wanted.trim(), path);
  const name = table.names?.[column];
  return { ...table, column, heading: name === undefined ? undefined : Buffer.from(name).toString("latin1") };
}

const columnsWhere = (names: readonly string[], test: (name: string) => boolean): number[] =>
  names.flatMap((name, column) => (test(name) ? [column] : []));

function onlyFit({ names, width }: Table, path: string): number {
  if (width === 1) return 0;
  if (names === undefined)
    throw new InputError(`say which of the ${width} columns holds the page, with --column N`, path);
  const named = columnsWhere(names, namesPage);
  const fits = named.length > 0 ? named : columnsWhere(names, (name) => !OTHER_NAME.test(plain(name)));
  if (fits.length === 1) return fits[0];
  const choices = (fits.length > 0 ? fits.map((column) => names[column]) : names).slice(0, 12).map(quote);
  throw new InputError(`the page could be in column ${choices.join(" or ")}; say which with --column`, path);
}

function columnNamed({ names, width }: Table, wanted: string, path: string): number {
  if (/^\d+$/.test(wanted)) {
    if (Number(wanted) >= 1 && Number(wanted) <= width) return Number(wanted) - 1;
    throw new InputError(`there is no --column ${wanted}; they go from 1 to ${width}`, path);
  }
  if (names === undefined) throw new InputError("there is no header, so --column must be a number", path);
  const exact = columnsWhere(names, (name) => name === wanted);
  const matches = exact.length > 0 ? exact : columnsWhere(names, (name) => plain(name) === plain(wanted));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) throw new InputError(`two columns are named ${quote(wanted)}; give --column a number`, path);
  throw new InputError(printable(unknown("column", wanted, names)), path);
}
