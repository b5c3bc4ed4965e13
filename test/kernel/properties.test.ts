import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { booted, finish, SYSTEM_NAMES, simulate } from "../support/simulate.js";
import { tinyScenarios } from "../support/workloads.js";

/** For a longer hunt: SOAK=20 SEED=5 npx vitest run properties */
const soak = Number(process.env.SOAK ?? 1);
const runs = (count) => ({ numRuns: count * soak, seed: Number(process.env.SEED ?? 1), endOnFailure: true });
const seeds = fc.integer({ min: 1, max: 1000 });

function expectSound(result, scenario) {
  const { counters, processes, pools } = result;
  expect(result.finding).toBeUndefined();
  expect(result.outcome).toBe("completed");
  expect(counters.faults).toBe(processes.reduce((sum, { faults }) => sum + faults, 0));
  expect(counters.freed).toBe(processes.reduce((sum, { stolen }) => sum + stolen, 0));
  expect(pools.reduce((sum, { frames }) => sum + frames, 0)).toBe(result.frames);

  const mayRunOut =
    scenario.machine.swap.size !== undefined ||
    scenario.processes.some((p) => p.realtime || p.kernelMemory || p.regions.some(({ locked }) => locked));
  for (const { name, state, references } of processes) {
    if (state === "killed" && mayRunOut) continue;
    expect(state).toBe("exited");
    expect(references).toBe(scenario.processes[Number.parseInt(name.slice(1), 10)].references);
  }
}

/** A run that does not end is a hang, and virtual time shows it sooner and more surely than the host's. */
const LONGEST = "6h";

describe.each(SYSTEM_NAMES)("random workloads on tiny %s machines", (system) => {
  test("end with no finding when stepped", () =>
    fc.assert(
      fc.asyncProperty(tinyScenarios, seeds, async (scenario, seed) => {
        expectSound(await simulate({ scenario, system, seed, duration: LONGEST, runtime: "stepped" }), scenario);
      }),
      runs(80),
    ));

  test("end with no finding when preempted at every lock and every gap", () =>
    fc.assert(
      fc.asyncProperty(tinyScenarios, seeds, async (scenario, seed) => {
        const simulation = await booted(scenario, { system, seed, duration: LONGEST });
        simulation.kernel.scheduler.isExploring = true;
        expectSound((await finish(simulation)).result, scenario);
      }),
      runs(30),
    ));

  test("repeat exactly when stepped", () =>
    fc.assert(
      fc.asyncProperty(tinyScenarios, seeds, async (scenario, seed) => {
        const once = async () => ({
          ...(await simulate({ scenario, system, seed, runtime: "stepped" })),
          wallSeconds: 0,
        });
        expect(JSON.stringify(await once())).toBe(JSON.stringify(await once()));
      }),
      runs(8),
    ));
});

/** Starting the threads is most of a short run's cost. Waking them through minutes of virtual time would be more. */
function shortened(scenario) {
  const processes = scenario.processes.map((process) => ({
    ...process,
    references: Math.ceil(process.references / 2),
    sleep: process.sleep && [{ from: "200ms", until: "2s" }],
  }));
  return { ...scenario, processes };
}

test("200 short threaded runs on a loaded host neither hang nor lose a page", { timeout: 600_000 * soak }, async () => {
  const { numRuns, seed } = runs(200);
  const queue = [...fc.sample(tinyScenarios, { numRuns, seed }).map(shortened).entries()];
  const runSome = async () => {
    for (let next = queue.shift(); next; next = queue.shift()) {
      const [index, scenario] = next;
      const system = SYSTEM_NAMES[index % SYSTEM_NAMES.length];
      const result = await simulate({ scenario, system, seed: index, duration: LONGEST });
      expect(result.finding, `${system}: ${JSON.stringify(scenario)}`).toBeUndefined();
      expectSound(result, scenario);
    }
  };
  // Four runs at once are the load: some twenty threads, which the host must preempt at random places.
  await Promise.all([runSome(), runSome(), runSome(), runSome()]);
});
