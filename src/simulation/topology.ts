/** How memory is split into pools, and how far each is from each CPU. */
import { InputError } from "../input/errors.js";
import { parseCount } from "../input/units.js";
import { type Hardware, LIMITS, type Topology } from "../kernel/config.js";
import type { Scenario } from "../workload/scenario.js";
import type { MachineOptions } from "./options.js";

/** Shares that add up to `total`, in proportion to the weights. */
export function shareOut(total: number, weights: readonly number[]): number[] {
  const whole = weights.reduce((sum, weight) => sum + weight);
  let sofar = 0;
  return weights.map((weight) => {
    const start = Math.ceil((total * sofar) / whole);
    sofar += weight;
    return Math.min(total, Math.ceil((total * sofar) / whole)) - start;
  });
}

export function resolveTopology(
  scenario: Scenario | undefined,
  options: MachineOptions,
  { frames, cpus }: Pick<Hardware, "frames" | "cpus">,
  defaultPools: number,
): Topology {
  const written = scenario?.machine ?? {};
  const refuse = (key: string, cause: string): never => {
    throw new InputError(cause, scenario?.locate("machine", key));
  };
  const writtenPools = written.pools ?? written.poolSizes?.length ?? defaultPools;
  const { poolSizes, homePools, distances } = written;
  if (poolSizes && poolSizes.length !== writtenPools) refuse("poolSizes", `needs ${writtenPools} sizes, one a pool`);
  if (distances && (distances.length !== writtenPools || distances.some((row) => row.length !== writtenPools))) {
    refuse("distances", `must be square: ${writtenPools} rows of ${writtenPools}`);
  }
  if (homePools && homePools.length !== (written.cpus ?? 1)) refuse("homePools", "needs one pool for each CPU");
  if (homePools?.some((pool) => pool >= writtenPools)) refuse("homePools", `the pools are 0 to ${writtenPools - 1}`);

  // A table written for another number of pools or CPUs than the options ask for gives way to the default.
  const pools = options.pools === undefined ? writtenPools : parseCount(options.pools, 1, LIMITS.pools, "--pools");
  const fitting = pools === writtenPools ? written : {};
  const ids = Array.from({ length: pools }, (_, id) => id);
  const poolFrames = shareOut(frames, fitting.poolSizes ?? ids.map(() => 1));
  if (Math.min(...poolFrames) < LIMITS.minFrames) {
    const where = options.pools === undefined ? scenario?.locate("machine", "pools") : "--pools";
    throw new InputError(`${frames} frames cannot serve these ${pools} pools: each needs ${LIMITS.minFrames}`, where);
  }
  const evenHomes = Array.from({ length: cpus }, (_, cpu) => Math.floor((cpu * pools) / Math.max(cpus, pools)));
  return {
    poolFrames,
    homePools: fitting.homePools?.length === cpus ? fitting.homePools : evenHomes,
    distances: fitting.distances ?? ids.map((from) => ids.map((to) => (from === to ? 10 : 20))),
    whenLow: written.whenLow ?? "spill",
  };
}
