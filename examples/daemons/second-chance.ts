// A correct daemon: a one-handed clock. A referenced page loses its bit and gets a second chance. One that has not been
// used since the hand last passed is freed if it is clean, and written if it is dirty.
//
//   handspread run daemon-lab --daemon examples/daemons/second-chance.ts
//   handspread explore --daemon examples/daemons/second-chance.ts
import { type DaemonEvent, type DaemonKernel, defineDaemon, type Operation } from "handspread";
import { setup } from "xstate";

const BATCH_FRAMES = 64;
const CLUSTER_PAGES = 16;

// Each pool has its own copy of this module, and so of these.
let hand = 0;
let framesSinceWaking = 0;
const dirty: number[] = [];

type Readings = { shortfall: number; laps: number; dirtyPages: number };

const machine = setup({
  types: { events: {} as DaemonEvent<"SHORTAGE" | "BATCH_DONE" | "STARTED", Readings> },
  guards: {
    memoryIsShort: ({ event }) => event.readings.shortfall > 0,
    hasDirtyPages: ({ event }) => event.readings.dirtyPages > 0,
    // The first lap may only clear bits. If the second is not enough, a third would do no better.
    isWorthGoingOn: ({ event }) => event.readings.shortfall > 0 && event.readings.laps < 2,
  },
}).createMachine({
  id: "second-chance",
  initial: "sleeping",
  states: {
    sleeping: {
      description: "Waits for memory to run short.",
      on: { SHORTAGE: { guard: "memoryIsShort", target: "scanning" } },
    },
    scanning: {
      description: "Moves the hand over one batch of frames. Frees the clean victims and notes the dirty ones.",
      on: {
        BATCH_DONE: [
          { guard: "hasDirtyPages", target: "writing" },
          { guard: "isWorthGoingOn", target: "scanning", reenter: true },
          { target: "sleeping" },
        ],
      },
    },
    writing: {
      description: "Starts to write the dirty victims. The kernel frees each when its write ends.",
      on: { STARTED: [{ guard: "isWorthGoingOn", target: "scanning" }, { target: "sleeping" }] },
    },
  },
});

/** It aims some way above the mark that wakes it, so that the next fault does not wake it again. */
function shortfall({ lowWater, frames, freeFrames, leavingFrames }: DaemonKernel): number {
  return lowWater + Math.ceil(frames / 64) - freeFrames - leavingFrames;
}

/** The page looked clean and unused, but that was a while ago. Only once it is unmapped do its bits hold still. */
function* steal(kernel: DaemonKernel, page: number): Operation {
  if (!(yield* kernel.tryLock(page))) return;
  const bits = yield* kernel.unmap(page);
  if (bits && !bits.referenced && !bits.modified) yield* kernel.free(page);
  else yield* kernel.unlock(page);
}

function* visit(kernel: DaemonKernel, frame: number): Operation {
  const seen = yield* kernel.look(frame);
  if (seen === undefined) return;
  if (seen.referenced) yield* kernel.maskBits(frame, { referenced: false });
  else if (seen.modified) dirty.push(seen.page);
  else yield* steal(kernel, seen.page);
}

export default defineDaemon({
  machine,
  read: (kernel) => ({
    shortfall: shortfall(kernel),
    laps: framesSinceWaking / kernel.frames,
    dirtyPages: dirty.length,
  }),
  steps: {
    *sleeping(kernel) {
      framesSinceWaking = 0;
      return yield* kernel.receive();
    },
    *scanning(kernel) {
      let left = Math.min(BATCH_FRAMES, kernel.frames);
      while (left-- > 0 && dirty.length < Math.min(CLUSTER_PAGES, shortfall(kernel))) {
        yield* visit(kernel, hand);
        hand = (hand + 1) % kernel.frames;
        framesSinceWaking++;
      }
      return "BATCH_DONE";
    },
    *writing(kernel) {
      yield* kernel.write(dirty.splice(0));
      return "STARTED";
    },
  },
});
