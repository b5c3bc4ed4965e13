/** The library. It prints nothing, and leaves no thread running. */
export { InputError } from "./input/errors.js";
export type { RunResult } from "./report/result.js";
export { type SimulateOptions, simulate } from "./simulation/simulate.js";
