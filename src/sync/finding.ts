/** What a run can find wrong with the kernel that it simulates. */

export type FindingKind = "deadlock" | "lost-wakeup" | "livelock" | "lost-data" | "invariant";

export interface WaitEdge {
  readonly actor: string;
  /** What it waits for, in words. */
  readonly waitsFor: string;
  /** Who holds that, or could supply it. */
  readonly from: readonly string[];
}

export interface Finding {
  readonly kind: FindingKind;
  readonly message: string;
  /** For a deadlock. Each one waits for the next, and the last for the first. */
  readonly cycle?: readonly WaitEdge[];
}

/** Thrown by a checker. The actor's driver catches it and halts the machine. */
export class FindingError extends Error {
  constructor(readonly finding: Finding) {
    super(finding.message);
  }
}
