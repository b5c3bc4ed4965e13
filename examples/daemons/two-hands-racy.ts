// A two-handed clock with a race in it. It takes the page's lock, and it reads the bits again after it unmaps, and
// nearly every plain run passes. Let the explorer show you what is wrong; docs/daemons.md has the answer.
//
//   handspread run daemon-lab --daemon examples/daemons/two-hands-racy.ts
//   handspread explore --daemon examples/daemons/two-hands-racy.ts
import { type DaemonEvent, type DaemonKernel, defineDaemon, type Operation } from "handspread";
import { setup } from "xstate";

let backHand = 0;
let stepsLeft = 0;

const machine = setup({
  types: { events: {} as DaemonEvent<"SHORTAGE" | "DONE", { isShort: boolean; stepsLeft: number }> },
  guards: {
    mustScan: ({ event: { readings } }) => readings.isShort && readings.stepsLeft > 0,
  },
}).createMachine({
  id: "two-hands",
  initial: "sleeping",
  states: {
    sleeping: {
      description: "Waits for memory to run short.",
      on: { SHORTAGE: { guard: "mustScan", target: "ageing" } },
    },
    ageing: {
      description: "The front hand marks a page as unused.",
      on: { DONE: "stealing" },
    },
    stealing: {
      description: "The back hand takes a page that is still unused.",
      on: { DONE: [{ guard: "mustScan", target: "ageing" }, { target: "sleeping" }] },
    },
  },
});

function* evict(kernel: DaemonKernel, page: number): Operation {
  if (!(yield* kernel.tryLock(page))) return;
  const bits = yield* kernel.unmap(page);
  if (bits?.referenced === false && !bits.modified) return yield* kernel.free(page);
  yield* kernel.unlock(page);
  if (bits?.referenced === false) yield* kernel.write([page]);
}

export default defineDaemon({
  machine,
  read: (kernel) => ({ isShort: kernel.freeFrames + kernel.leavingFrames <= kernel.lowWater, stepsLeft }),
  steps: {
    sleeping(kernel) {
      stepsLeft = kernel.frames;
      return kernel.receive();
    },
    *ageing(kernel) {
      const frontHand = (backHand + Math.floor(kernel.frames / 2)) % kernel.frames;
      const seen = yield* kernel.look(frontHand);
      if (seen?.referenced) yield* kernel.maskBits(frontHand, { ...seen, referenced: false });
      return "DONE";
    },
    *stealing(kernel) {
      const seen = yield* kernel.look(backHand);
      if (seen?.referenced === false) yield* evict(kernel, seen.page);
      backHand = (backHand + 1) % kernel.frames;
      stepsLeft--;
      return "DONE";
    },
  },
});
