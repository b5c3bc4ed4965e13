/** The library. It prints nothing, and leaves no thread running. */
export { countFaults, type FaultsResult } from "./baselines/count-faults.js";
export type { CountFaultsOptions } from "./baselines/request.js";
export { InputError } from "./input/errors.js";
export type { RunResult } from "./report/result.js";
export { type SimulateOptions, simulate } from "./simulation/simulate.js";
