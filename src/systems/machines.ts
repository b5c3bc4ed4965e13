/** Every statechart. */
import type { AnyStateMachine } from "xstate";
import { balancerMachine } from "../../machines/balancer.js";
import { clockMachine } from "../../machines/clock.js";
import { cpuMachine } from "../../machines/cpu.js";
import { SYSTEMS } from "./index.js";

export async function allMachines(): Promise<AnyStateMachine[]> {
  const bootables = await Promise.all(SYSTEMS.map((system) => system.load()));
  return [...new Set([clockMachine, cpuMachine, ...bootables.flatMap(({ machines }) => machines), balancerMachine])];
}
