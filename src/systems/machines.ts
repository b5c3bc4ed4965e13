/** Every statechart. */
import type { AnyStateMachine } from "xstate";
import { machines } from "../../machines/index.js";

export async function allMachines(): Promise<AnyStateMachine[]> {
  return Object.values(machines);
}
