/** Rows of fields, quoted or not, one of which names the page. An id is a number or any other text. */
import { quote } from "../../input/errors.js";
import { Byte, endsLine } from "../cursor.js";
import { LineParser, type ParserContext } from "../parser.js";
import type { TableLayout } from "../table-layout.js";

/** What a spreadsheet makes of a long number. */
const ROUNDED = /^\d[.,]\d+e\+\d+$/i;
const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?])/;
/** Not a number, however it were written. */
const WORD = /[g-wyz#(]|^[^\da-f]+$/i;

export class CsvParser extends LineParser {
  protected readonly expected: string;
  private readonly delimiter: number;
  /** The last field read, without its quotes and blanks. */
  private fieldStart = 0;
  private fieldEnd = 0;
  /** Line ends within the quotes of the row being read. */
  private innerLines = 0;
  /** A quote is still open where the window's whole lines end. */
  private isUnclosed = false;
  /** A few words among numbers are more likely a row of units, a total or a missing value than ids. */
  private numbers = 0;
  private words = 0;
  private firstWord = "";

  constructor(
    context: ParserContext,
    private readonly layout: TableLayout,
  ) {
    super(context, layout.firstLine);
    this.delimiter = layout.delimiter.charCodeAt(0);
    this.expected = `a row of ${layout.width} with an id in column ${layout.column + 1}`;
  }

  override parse(): boolean {
    for (this.isUnclosed = false; this.at < this.end && !this.batch.isFull; this.nextLine()) {
      const start = this.at;
      if (this.bytes[start] === Byte.Hash && this.skipsComment()) continue;
      if (this.record()) this.line += this.innerLines;
      else if (!this.isUnclosed) this.stray(start);
      else {
        if (this.context.window.isLast || start === 0) throw this.refusal("a quote in this row is never closed");
        this.at = start;
        return false;
      }
    }
    return this.at < this.end;
  }

  override finish(): number {
    if (this.context.window.isLast && this.words > 0 && this.words < this.numbers) {
      this.context.warn(`${this.firstWord} was taken for a page, though most ids are numbers`);
    }
    return super.finish();
  }

  protected record(): boolean {
    const { column, width } = this.layout;
    const start = this.at;
    let idStart = 0;
    let idEnd = 0;
    let fields = 0;
    let lastFilled = -1;
    this.innerLines = 0;
    do {
      if (!this.field()) return false;
      if (this.fieldEnd > this.fieldStart) lastFilled = fields;
      if (fields++ !== column) continue;
      idStart = this.fieldStart;
      idEnd = this.fieldEnd;
    } while (this.accept(this.delimiter));
    // A spreadsheet saves an empty row as its delimiters.
    if (lastFilled < 0) return true;
    if (fields < width || lastFilled >= width || idEnd === idStart) return false;
    const rowEnd = this.at;
    this.at = idStart;
    const isPadded = this.bytes[idStart] === Byte.Zero && idEnd - idStart > 1;
    if (!isPadded && this.decimal() && this.at === idEnd) {
      this.batch.addPage(this.low, this.high, 0);
      this.numbers++;
    } else this.addName(this.bytes.toString("latin1", idStart, idEnd), start);
    this.at = rowEnd;
    return true;
  }

  /** `name` is in Latin-1, which keeps any two ids apart whatever their real encoding. */
  private addName(name: string, rowStart: number): void {
    if (ROUNDED.test(name))
      this.warnOnce("rounded", `${quote(name)} looks rounded by a spreadsheet; ids may have merged`);
    // Files that were joined repeat their header.
    if (name === this.layout.heading && this.textFrom(rowStart).trim() === this.layout.header) {
      this.skippedLines++;
      return;
    }
    if (WORD.test(name) && this.words++ === 0) this.firstWord = `${this.context.path}:${this.line}: ${quote(name)}`;
    this.batch.addName(name);
  }

  /** The line begins with #. If it has the shape of a row, the user is told. */
  private skipsComment(): boolean {
    const text = this.textFrom(this.at);
    if (SPREADSHEET_ERROR.test(text)) return false;
    if (/^#\S/.test(text) && text.split(this.layout.delimiter).length >= this.layout.width) {
      this.skippedLines++;
      this.warnOnce("hash", "skipped this line, and any more like it, as a comment; quote a field that begins with #");
    }
    return true;
  }

  /** Leaves the cursor on the delimiter or line end that follows. */
  private field(): boolean {
    const { bytes, delimiter } = this;
    while (bytes[this.at] === Byte.Space || (bytes[this.at] === Byte.Tab && delimiter !== Byte.Tab)) this.at++;
    if (this.accept(Byte.Quote)) return this.quotedField();
    let { at } = this;
    this.fieldStart = at;
    while (bytes[at] !== delimiter && !endsLine(bytes[at])) at++;
    this.at = at;
    while (at > this.fieldStart && (bytes[at - 1] === Byte.Space || bytes[at - 1] === Byte.Tab)) at--;
    this.fieldEnd = at;
    return true;
  }

  private quotedField(): boolean {
    const { bytes, delimiter } = this;
    this.fieldStart = this.at;
    for (; bytes[this.at] !== Byte.Quote || bytes[++this.at] === Byte.Quote; this.at++) {
      this.isUnclosed = this.at + 1 >= this.end;
      if (this.isUnclosed) return false;
      if (bytes[this.at] === Byte.LineFeed) this.innerLines++;
    }
    this.fieldEnd = this.at - 1;
    while (bytes[this.at] === Byte.Space && delimiter !== Byte.Space) this.at++;
    return bytes[this.at] === delimiter || endsLine(bytes[this.at]);
  }

  protected override stray(start: number): void {
    this.at = start;
    if (!this.isDone()) super.stray(start);
  }
}
