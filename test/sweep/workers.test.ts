import { expect, test } from "vitest";
import { configure } from "../../src/simulation/configure.js";
import { runCells } from "../../src/sweep/workers.js";
import { loadScenario } from "../../src/workload/scenario.js";
import { tiny } from "./support.js";

const { config } = configure(loadScenario(tiny({ references: 5 })), {});
const plugin = (body) => [{ url: `data:text/javascript,export default () => { ${body} }` }];

test("a cell that crashes or kills its worker has failed, and the rest go on", async () => {
  const plugins = [[], plugin("process.exit(7)"), [], plugin("throw new Error('oops')"), []];
  const endings = [];
  await runCells({
    cells: [...plugins.keys()],
    jobs: 1,
    taskOf: (cell) => ({ config, plugins: plugins[cell] }),
    onEnd: async (cell, { result, failure }) => {
      endings[cell] = result?.outcome ?? `${failure.kind}: ${failure.message}`;
    },
  });
  expect(endings).toEqual(["completed", expect.stringMatching(/^bug: .*7/), "completed", "bug: oops", "completed"]);
});

test("a cell that cannot be saved stops the sweep", async () => {
  let saves = 0;
  const onEnd = async () => {
    saves++;
    throw new Error("the disk is full");
  };
  const batch = { cells: [...Array(50).keys()], jobs: 1, taskOf: () => ({ config, plugins: [] }), onEnd };
  await expect(runCells(batch)).rejects.toThrow("the disk is full");
  expect(saves).toBeLessThanOrEqual(2);
});
