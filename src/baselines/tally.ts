/** Counts faults under several policies and sizes of memory, in one reading of a trace. */
import { STRIDE } from "../traces/batch.js";
import { Pacer } from "../traces/pacer.js";
import { Clock } from "./clock.js";
import { Lru } from "./lru.js";
import { type Curve, countsAt, LruStack } from "./lru-stack.js";
import { Future, Opt } from "./opt.js";
import type { Counts, OnlinePolicy, PolicyName } from "./policy.js";

/** With more sizes than this, the one pass that gives them all is quicker than a pass for each. */
const MAX_SEPARATE_LRUS = 6;

export interface PolicyCounts extends Counts {
  readonly policy: PolicyName;
  readonly frames: number;
}

function stridesOf(records: Int32Array): Int32Array[] {
  const strides: Int32Array[] = [];
  for (let at = 0; at < records.length; at += STRIDE) strides.push(records.subarray(at, at + STRIDE));
  return strides;
}

export class Tally {
  references = 0;
  /** OPT's passes, which come after the reading. */
  readonly laterPasses: number;
  private pages = 0;
  private readonly rows: readonly { policy: PolicyName; frames: number; online: OnlinePolicy | undefined }[];
  private readonly stack: LruStack | undefined;
  private readonly future: Future | undefined;

  constructor(policies: readonly PolicyName[], sizes: readonly number[], wantsCurve: boolean) {
    const needsStack = wantsCurve || (policies.includes("lru") && sizes.length > MAX_SEPARATE_LRUS);
    this.stack = needsStack ? new LruStack() : undefined;
    this.laterPasses = policies.includes("opt") ? sizes.length : 0;
    this.future = this.laterPasses > 0 ? new Future() : undefined;
    const onlineFor = (policy: PolicyName, frames: number): OnlinePolicy | undefined => {
      if (policy === "fifo" || policy === "clock") return new Clock(frames, policy === "clock");
      return policy === "lru" && !needsStack ? new Lru(frames) : undefined;
    };
    this.rows = sizes.flatMap((frames) =>
      policies.map((policy) => ({ policy, frames, online: onlineFor(policy, frames) })),
    );
  }

  /** `references` are packed as `Access` describes, and their pages are all below `pages`. */
  add(references: Int32Array, pages: number): void {
    this.references += references.length;
    this.pages = pages;
    const strides = stridesOf(references);
    for (const { online } of this.rows) for (const stride of online ? strides : []) online?.run(stride, pages);
    for (const stride of strides) this.stack?.run(stride, pages);
    for (const stride of strides) this.future?.record(stride);
  }

  /** Call once. `onPass` is told now and then how many of the later passes are done, and may throw to stop them. */
  async finish(onPass: (passes: number) => void): Promise<{ results: PolicyCounts[]; curve: Curve | undefined }> {
    const pacer = new Pacer();
    const curve = this.stack?.finish();
    const results: PolicyCounts[] = [];
    let passes = 0;
    const pause = async (): Promise<void> => {
      if (!pacer.isDue) return;
      await pacer.breathe();
      onPass(passes);
    };
    const optimum = async (frames: number, { blocks, steps }: Future): Promise<Counts> => {
      const opt = new Opt(frames, steps);
      for (const block of blocks) {
        for (const stride of stridesOf(block)) opt.run(stride);
        passes += 1 / blocks.length;
        await pause();
      }
      return opt;
    };
    for (const _ of this.future?.look(this.pages) ?? []) await pause();
    for (const { policy, frames, online } of this.rows) {
      const { faults, writebacks } =
        online ?? (policy === "opt" ? await optimum(frames, this.future as Future) : countsAt(curve as Curve, frames));
      results.push({ policy, frames, faults, writebacks });
    }
    return { results, curve };
  }
}
