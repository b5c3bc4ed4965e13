/** Reads a trace on the main thread and puts it in its process's ring. */
import type { Config, TraceConfig } from "../kernel/config.js";
import { type Ring, RingState } from "../sync/ring.js";
import type { Simulation } from "../systems/boot.js";
import { openTrace, type TraceReader } from "../traces/reader.js";

export class Feeder {
  private readonly reader: TraceReader;
  /** Read, but not yet in the ring. */
  private pending: Int32Array = new Int32Array(0);

  constructor(
    readonly ring: Ring,
    trace: TraceConfig,
    { pageSize }: Config,
    maxPages: number,
  ) {
    this.reader = openTrace(trace, { pageSize, maxPages });
  }

  static forAll({ rings, config, kernel }: Simulation): Feeder[] {
    return [...rings].map(([index, ring]) => {
      const { config: process, space } = kernel.processes.all[index];
      return new Feeder(ring, process.trace as TraceConfig, config, space.trace?.pages ?? 0);
    });
  }

  /** From 0 to 1, if the trace's size is known. */
  get progress(): number | undefined {
    return this.reader.progress;
  }

  /** Goes on until the ring is full or the trace is over, so the ring's contents never depend on the host's timing. */
  async fill(): Promise<void> {
    const { ring } = this;
    while (ring.state === RingState.Open) {
      this.pending = this.pending.subarray(ring.write(this.pending));
      if (this.pending.length > 0) return;
      const batch = await this.reader.read();
      if (batch === undefined) ring.end(RingState.Closed);
      else this.pending = batch;
    }
  }

  /** For a consumer on another thread. */
  async keepFilled(): Promise<void> {
    while (this.ring.state === RingState.Open) {
      await this.fill();
      await this.ring.untilRoom();
    }
  }

  abandon(): void {
    this.ring.end(RingState.Abandoned);
    this.reader.close();
  }
}
