/**
 * Reads a trace as a stream. Its bytes go from the source, through any unpacking, into a window; a parser turns the
 * window into a batch of references; and the page index numbers their pages.
 */
import { fileError, InputError } from "../input/errors.js";
import type { TraceConfig } from "../kernel/config.js";
import { Batch } from "./batch.js";
import { type Choice, chooseParser } from "./choose-parser.js";
import type { TraceFormat } from "./formats.js";
import { Pacer } from "./pacer.js";
import { PageIndex } from "./page-index.js";
import { type Chunks, Source } from "./source.js";
import { unpacked } from "./unpack.js";
import { Window } from "./window.js";

export interface ReaderOptions {
  /** A power of two. */
  readonly pageSize: number;
  readonly maxPages: number;
  /** About how many references each read gives. */
  readonly batchLength?: number;
  /** Is told of lines that were skipped, and of a file that could be read two ways. */
  onWarning?(warning: string): void;
}

/** Where a reader's bytes come from. */
export type ByteSource = Pick<Source, "chunks" | "progress" | "close">;

export function openTrace(trace: TraceConfig, options: ReaderOptions): TraceReader {
  return new TraceReader(new Source(trace.path), trace, options);
}

export class TraceReader {
  readonly index: PageIndex;
  private readonly name: string;
  private readonly batches: AsyncGenerator<Int32Array, undefined>;
  private choice: Choice | undefined;
  private isClosed = false;

  constructor(
    private readonly source: ByteSource,
    private readonly trace: TraceConfig,
    private readonly options: ReaderOptions,
  ) {
    this.name = trace.path === "-" ? "standard input" : trace.path;
    this.index = new PageIndex(options.maxPages, this.name);
    this.batches = this.readAll();
  }

  /** From 0 to 1, if the trace's size is known. */
  get progress(): number | undefined {
    return this.source.progress;
  }

  /** Known after the first read. */
  get format(): TraceFormat | undefined {
    return this.choice?.format;
  }

  /** Lines so far that were neither records, blank nor comments. */
  get skippedLines(): number {
    return this.choice?.parser.skippedLines ?? 0;
  }

  /**
   * The next references, packed as `Access` describes, with pages numbered in order of first touch. The batch is
   * valid until the next call. Undefined at the end, or once closed.
   */
  async read(): Promise<Int32Array | undefined> {
    return (await this.batches.next()).value;
  }

  close(): void {
    this.isClosed = true;
    this.source.close();
    void this.batches.return(undefined);
  }

  private async *readAll(): AsyncGenerator<Int32Array, undefined> {
    const stored = this.source.chunks();
    try {
      yield* this.parseAll(await unpacked(stored, this.name));
    } catch (error) {
      if (this.isClosed) return;
      // Only the host's errors are about the file. Any other is our own bug.
      throw (error as NodeJS.ErrnoException).syscall === undefined ? error : fileError(error, this.name);
    } finally {
      this.source.close();
      await stored.return?.();
    }
  }

  private async *parseAll(chunks: Chunks): AsyncGenerator<Int32Array, undefined> {
    const { name: path, trace, options } = this;
    const batch = new Batch(this.index, options.pageSize, options.batchLength);
    const head = new Window(chunks);
    await head.slide(0);
    const context = { path, window: head, batch, warn: (warning: string) => options.onWarning?.(warning) };
    this.choice = await chooseParser(context, trace.format as TraceFormat | null, trace.column);
    const { parser, window } = this.choice;
    const pacer = new Pacer();
    while (!this.isClosed) {
      parser.begin();
      for (let hasMore = true; hasMore; ) {
        hasMore = parser.parse();
        if (batch.isFull) yield batch.take();
        if (pacer.isDue) await pacer.breathe();
      }
      const doneBytes = parser.finish();
      if (window.isLast) break;
      await window.slide(doneBytes);
    }
    if (this.index.count === 0) throw new InputError("this trace has no references", path);
    if (batch.length > 0) yield batch.take();
  }
}
