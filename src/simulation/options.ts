/** The options that describe a simulation. They mean the same wherever they apply, and override the scenario. */
import type { Quantity } from "../input/units.js";
import type { ScenarioInput } from "../workload/schema.js";

export interface MachineOptions {
  readonly system?: string;
  /** A size, such as "64MiB". Give this or `frames`. */
  readonly memory?: Quantity;
  readonly frames?: Quantity;
  readonly pageSize?: Quantity;
  readonly cpus?: Quantity;
  readonly pools?: Quantity;
  /** Tunables, by name. */
  readonly set?: Readonly<Record<string, Quantity>>;
}

export interface SimulationOptions extends MachineOptions {
  /** A built-in scenario's name, a YAML or JSON file, or the scenario itself. With no trace either: file-flood. */
  readonly scenario?: string | ScenarioInput;
  readonly placement?: string;
  /** A time, such as "30s". */
  readonly duration?: Quantity;
  /** Files, each of which becomes a process. "-" is standard input. */
  readonly trace?: readonly string[];
  readonly format?: string;
  readonly column?: Quantity;
  /** Safeguards to switch off, beside those that the scenario does. */
  readonly without?: readonly string[];
  readonly seed?: Quantity;
}
