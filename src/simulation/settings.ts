/** The tunables that the user has set, from a scenario and from options. */
import { InputError, unknown } from "../input/errors.js";
import { parseCount, parseSize, type Quantity } from "../input/units.js";
import { DEFAULT_SYSTEM, systemNamed } from "../systems/index.js";
import type { System, Tunable } from "../systems/system.js";
import type { Scenario } from "../workload/scenario.js";
import type { MachineOptions } from "./options.js";

export function findTunable(system: System, name: string): Tunable | undefined {
  return system.tunables.find((tunable) => tunable.name === name || tunable.aliases?.includes(name));
}

/** `--set` wins over the scenario. Warnings are appended to `warnings`. */
export function resolveSettings(
  system: System,
  scenario: Scenario | undefined,
  options: MachineOptions,
  warnings: string[],
): Record<string, number> {
  const settings: Record<string, number> = {};
  const set = (name: string, value: Quantity, where: string | undefined): void => {
    const tunable = findTunable(system, name);
    const names = system.tunables.map(({ name }) => name);
    if (tunable === undefined) throw new InputError(unknown(`${system.name} tunable`, name, names), where);
    const amount = tunable.unit === "bytes" && !/^0x/i.test(String(value)) ? parseSize(value, where) : value;
    settings[tunable.name] = parseCount(amount, 0, Number.MAX_SAFE_INTEGER, where);
  };

  const author = systemNamed(scenario?.system ?? DEFAULT_SYSTEM, scenario?.locate("system"));
  for (const [name, value] of Object.entries(scenario?.tunables ?? {})) {
    // So that one scenario can be put through every system.
    if (findTunable(author, name) && !findTunable(system, name)) {
      warnings.push(`${system.name} has no ${name}, so the scenario's setting is passed over`);
    } else {
      set(name, value, scenario?.locate("tunables", name));
    }
  }
  for (const [name, value] of Object.entries(options.set ?? {})) set(name, value, `--set ${name}`);
  return settings;
}
