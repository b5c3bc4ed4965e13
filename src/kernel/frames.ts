/**
 * The frame table.
 *
 * What the hardware touches is packed in one word a frame, so that a reference is one atomic step:
 *
 *     31            16 15          3   2   1   0
 *    [     token      |  generation  | M | R | V ]
 *
 * A store sets R and M and changes the token in one compare-and-swap. Unmapping clears V and changes the generation,
 * so a reference that began before the frame was stolen and reused cannot land in it.
 */
import type { Arena } from "../sync/arena.js";

export enum Bit {
  Valid = 1,
  Referenced = 2,
  Modified = 4,
}

enum Word {
  Generation = 0xfff8,
  NextGeneration = 8,
  TokenShift = 16,
}

export enum Nil {
  /** No frame, no page, no object. */
  None = -1,
}

export enum Place {
  /** Off the lists and not yet given a use. At rest, a frame here has leaked. */
  Taken,
  FreeList,
  /** Free, but still holds its page. */
  CacheList,
  InUse,
  /** Its page's process has exited in the middle of a write. The writer frees it. */
  Orphaned,
  /** A write's buffer. */
  Buffer,
  /** Kernel memory. */
  Wired,
}

export enum PageKind {
  Anon,
  Text,
  File,
}

/** The rest of a frame's entry. The pool's lock guards it while the frame is free, and its page's lock otherwise. */
enum Field {
  Next,
  Previous,
  Object,
  Place,
  /** How many processes map the page. */
  Shares,
  /** The process that last faulted the page in. It is the one said to lose it. */
  User,
  Stride,
}

export class FrameTable {
  /** The hardware word and the page of each frame, side by side: all that a hit reads. */
  private readonly hot: Int32Array;
  private readonly fields: Int32Array;
  private readonly kinds: Uint8Array;
  private readonly writing: Uint8Array;

  constructor(
    arena: Arena,
    readonly count: number,
  ) {
    this.hot = arena.int32(2 * count);
    this.fields = arena.int32(count * Field.Stride);
    this.kinds = arena.uint8(count);
    this.writing = arena.uint8(count);
  }

  /** A read of `page`, believed to be in `frame`. False is a fault. */
  read(frame: number, page: number): boolean {
    const { hot } = this;
    // With R already set there is nothing to change, so a plain look is as good as an atomic one.
    const isSet = (hot[2 * frame] & (Bit.Valid | Bit.Referenced)) === (Bit.Valid | Bit.Referenced);
    return (isSet && hot[2 * frame + 1] === page) || this.access(frame, page, Bit.Referenced, 0);
  }

  /** A store to `page`, believed to be in `frame`. False is a fault. */
  store(frame: number, page: number): boolean {
    return this.access(frame, page, Bit.Referenced | Bit.Modified, 1 << Word.TokenShift);
  }

  private access(frame: number, page: number, bits: number, tokenChange: number): boolean {
    const { hot } = this;
    for (;;) {
      const word = Atomics.load(hot, 2 * frame);
      if ((word & Bit.Valid) === 0 || hot[2 * frame + 1] !== page) return false;
      if (Atomics.compareExchange(hot, 2 * frame, word, ((word | bits) + tokenChange) | 0) === word) return true;
    }
  }

  /** A glance at V, R and M. They may change at once, unless the page is unmapped. */
  bits(frame: number): number {
    return this.hot[2 * frame] & (Bit.Valid | Bit.Referenced | Bit.Modified);
  }

  token(frame: number): number {
    return this.hot[2 * frame] >>> Word.TokenShift;
  }

  /** Clears bits, and returns the token as it was at that instant. */
  clear(frame: number, bits: number): number {
    return Atomics.and(this.hot, 2 * frame, ~bits) >>> Word.TokenShift;
  }

  /** Puts contents in a frame that is not mapped. */
  fill(frame: number, token: number, bits: number): void {
    // Plain, though a hand may be clearing R just now: both orders leave R clear and the rest as written here.
    this.hot[2 * frame] = (this.hot[2 * frame] & Word.Generation) | (token << Word.TokenShift) | bits;
  }

  /** A page starts out referenced. */
  map(frame: number): void {
    Atomics.or(this.hot, 2 * frame, Bit.Valid | Bit.Referenced);
  }

  /** Removes every mapping. Returns V, R and M as they stood, which no reference can change any more. */
  unmap(frame: number): number {
    const { hot } = this;
    for (;;) {
      const word = Atomics.load(hot, 2 * frame);
      const generation = (word + Word.NextGeneration) & Word.Generation;
      const unmapped = (word & ~(Word.Generation | Bit.Valid)) | generation;
      if (Atomics.compareExchange(hot, 2 * frame, word, unmapped) === word) {
        return word & (Bit.Valid | Bit.Referenced | Bit.Modified);
      }
    }
  }

  /** Takes back an `unmap`, leaving R and M as they are. */
  remap(frame: number): void {
    Atomics.or(this.hot, 2 * frame, Bit.Valid);
  }

  /** Gives a frame just taken off a list its identity. */
  assign(frame: number, page: number, object: number, kind: PageKind): void {
    this.hot[2 * frame + 1] = page;
    this.fields[frame * Field.Stride + Field.Object] = object;
    this.kinds[frame] = kind;
  }

  forget(frame: number): void {
    this.hot[2 * frame + 1] = Nil.None;
  }

  page(frame: number): number {
    return this.hot[2 * frame + 1];
  }

  object(frame: number): number {
    return this.fields[frame * Field.Stride + Field.Object];
  }

  kind(frame: number): PageKind {
    return this.kinds[frame];
  }

  /** Busy: a write of the frame is under way. */
  isWriting(frame: number): boolean {
    return this.writing[frame] !== 0;
  }

  setWriting(frame: number, isWriting: boolean): void {
    this.writing[frame] = isWriting ? 1 : 0;
  }

  place(frame: number): Place {
    return this.fields[frame * Field.Stride + Field.Place];
  }

  setPlace(frame: number, place: Place): void {
    this.fields[frame * Field.Stride + Field.Place] = place;
  }

  shares(frame: number): number {
    return this.fields[frame * Field.Stride + Field.Shares];
  }

  setShares(frame: number, shares: number): void {
    this.fields[frame * Field.Stride + Field.Shares] = shares;
  }

  user(frame: number): number {
    return this.fields[frame * Field.Stride + Field.User];
  }

  setUser(frame: number, process: number): void {
    this.fields[frame * Field.Stride + Field.User] = process;
  }

  next(frame: number): number {
    return this.fields[frame * Field.Stride + Field.Next];
  }

  setNext(frame: number, next: number): void {
    this.fields[frame * Field.Stride + Field.Next] = next;
  }

  previous(frame: number): number {
    return this.fields[frame * Field.Stride + Field.Previous];
  }

  setPrevious(frame: number, previous: number): void {
    this.fields[frame * Field.Stride + Field.Previous] = previous;
  }
}
