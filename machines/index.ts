/** Every statechart, by its id. */
import type { AnyStateMachine } from "xstate";
import { balancerMachine } from "./balancer.js";
import { clockMachine } from "./clock.js";
import { cpuMachine } from "./cpu.js";
import { hpuxSwapperMachine } from "./hpux-swapper.js";
import { loadControlMachine } from "./load-control.js";
import { lrudMachine } from "./lrud.js";
import { memorySchedulerMachine } from "./memory-scheduler.js";
import { pagedaemonMachine } from "./pagedaemon.js";
import { pusherMachine } from "./pusher.js";
import { scannerMachine } from "./scanner.js";
import { stealerMachine } from "./stealer.js";
import { swapperMachine } from "./swapper.js";
import { vhandMachine } from "./vhand.js";

const ALL: readonly AnyStateMachine[] = [
  clockMachine,
  cpuMachine,
  stealerMachine,
  scannerMachine,
  pusherMachine,
  memorySchedulerMachine,
  lrudMachine,
  loadControlMachine,
  pagedaemonMachine,
  swapperMachine,
  vhandMachine,
  hpuxSwapperMachine,
  balancerMachine,
];

export const machines: Readonly<Record<string, AnyStateMachine>> = Object.freeze(
  Object.fromEntries(ALL.map((machine) => [machine.id, machine])),
);
