/** Looks at the start of a trace, and sets up the parser for it. */
import { quote } from "../input/errors.js";
import { detectFormat, titlesOf } from "./detect.js";
import type { TraceFormat } from "./formats.js";
import type { LineParser, Parser, ParserContext } from "./parser.js";
import { AddrParser } from "./parsers/addr.js";
import { ArcParser } from "./parsers/arc.js";
import { CsvParser } from "./parsers/csv.js";
import { DinParser } from "./parsers/din.js";
import { LackeyParser } from "./parsers/lackey.js";
import { looksLikeOracleGeneral, OracleGeneralParser } from "./parsers/oracle-general.js";
import { PagesParser } from "./parsers/pages.js";
import { PinParser } from "./parsers/pin.js";
import { type Line, sampleOf } from "./sample.js";
import { chooseColumn, findTable } from "./table-layout.js";
import { asUtf8 } from "./unpack.js";
import type { Window } from "./window.js";

const LINE_PARSERS = {
  addr: AddrParser,
  pages: PagesParser,
  arc: ArcParser,
  lackey: LackeyParser,
  din: DinParser,
  pin: PinParser,
};

export interface Choice {
  readonly format: TraceFormat;
  readonly parser: Parser;
  /** The one that the parser reads, which for UTF-16 is not the one given. */
  readonly window: Window;
}

/** The context's window is full. `named` and `column` are what the user said, if anything. */
export async function chooseParser(
  given: ParserContext,
  named: TraceFormat | null,
  column: string | null,
): Promise<Choice> {
  const { path, warn } = given;
  if (named === "oracleGeneral" || (named === null && looksLikeOracleGeneral(given.window.contents))) {
    return { format: "oracleGeneral", parser: new OracleGeneralParser(given), window: given.window };
  }
  const window = await asUtf8(given.window);
  const context = { ...given, window };
  const sample = sampleOf(window);
  const { format, rival } = named === null ? detectFormat(sample, column !== null, path) : { format: named };
  if (rival) warn(`${path}: read as ${format}, but it could be ${rival}; --format ${format} confirms this reading`);

  let titles: readonly Line[];
  let parser: LineParser;
  if (format === "csv") {
    const table = findTable(sample, true);
    titles = table.titles;
    parser = new CsvParser(context, chooseColumn(table, column, path));
  } else {
    titles = titlesOf(sample, format);
    parser = new LINE_PARSERS[format](context, (titles.at(-1)?.number ?? 0) + 1);
  }
  for (const { number, text } of titles) warn(`${path}:${number}: skipped ${quote(text)} as a title`);
  parser.skippedLines = titles.length;
  return { format, parser, window };
}
