/** Kernel code is written as generators that yield wherever they may have to wait. The runtime answers the yield. */
import type { Ring } from "./ring.js";

export enum Yield {
  /** The actor has nothing to do until its bell is rung. */
  Block,
  /** A point at which an explorer may run someone else. */
  Pause,
  /** A process gives its CPU up. The CPU's actor answers this one; the runtime never sees it. */
  Park,
}

/** Yielding a ring means that it is empty: the host must supply more of a trace. No virtual time passes. */
export type Steps<Result = void> = Generator<Yield | Ring, Result, void>;
