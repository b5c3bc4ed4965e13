import { expect, test } from "vitest";
import { parseShard } from "../../src/input/shard.js";
import { estimate } from "../../src/sweep/statistics.js";
import { parseValues } from "../../src/sweep/values.js";

test.each([
  ["64..4096:x2", "count", [64, 128, 256, 512, 1024, 2048, 4096]],
  ["1..4", "count", [1, 2, 3, 4]],
  ["0..10:4, 50", "count", [0, 4, 8, 50]],
  ["1..5:x1.3", "count", [1, 2, 3, 4, 5]],
  ["512KiB..2MiB:x2", "size", ["512KiB", "1MiB", "2MiB"]],
  ["1g..2g:+512m", "size", ["1GiB", "1536MiB", "2GiB"]],
  ["500ms..1.5s:500ms", "time", ["500ms", "1s", "1500ms"]],
  ["off,ON", "switch", [false, true]],
  [["aix", "bsd"], "name", ["aix", "bsd"]],
])("%j as a %s is %j", (written, kind, values) => {
  expect(parseValues(written, kind, "--vary x")).toEqual(values);
});

test.each([
  ["1,,2", "count", /a value is missing/],
  ["8..1", "count", /runs backwards/],
  ["0..8:x2", "count", /never grows/],
  ["1..8:x1", "count", /never grows/],
  ["1..8:xtwo", "count", /never grows/],
  ["1..8:0", "count", /never grows/],
  ["1..", "count", /is not a range/],
  ["1..99999999999", "count", /past the limit of 10,000 cells/],
  ["1MiB..4MiB", "size", /needs a step/],
  ["1MiB,1024k", "size", /"1024k" comes twice/],
  ["aix..bsd", "name", /not amounts/],
  ["maybe", "switch", /neither on nor off/],
])("%j as a %s is refused", (written, kind, cause) => {
  expect(() => parseValues(written, kind, "--vary x")).toThrow(cause);
});

const slurm = (variables) =>
  Object.fromEntries(Object.entries(variables).map(([name, value]) => [`SLURM_ARRAY_TASK_${name}`, String(value)]));

test.each([
  [undefined, {}, 0, 1],
  ["2/5", slurm({ ID: 0, COUNT: 2 }), 2, 5],
  [undefined, slurm({ ID: 3, COUNT: 4, MIN: 0, MAX: 3, STEP: 1 }), 3, 4],
  [undefined, slurm({ ID: 1, COUNT: 8, MIN: 1, MAX: 8 }), 0, 8],
  [undefined, slurm({ ID: 5, COUNT: 4, MIN: 1, MAX: 7, STEP: 2 }), 2, 4],
])("--shard %s with %j is %i of %i", (text, env, index, count) => {
  expect(parseShard(text, env)).toEqual({ index, count });
});

test.each([
  ["4/4", {}, /count from 0/],
  ["0/0", {}, /too small/],
  ["half", {}, /is not I\/N/],
  [undefined, slurm({ ID: 3 }), /SLURM_ARRAY_TASK_COUNT: this is not set/],
  [undefined, slurm({ ID: 1, COUNT: 3, MIN: 0, MAX: 7 }), /not evenly spaced/],
])("--shard %s with %j is refused", (text, env, cause) => {
  expect(() => parseShard(text, env)).toThrow(cause);
});

// The two-sided 95% points of Student's t, as any table gives them.
test.each([
  [2, 12.706],
  [3, 4.303],
  [6, 2.571],
  [11, 2.228],
  [31, 2.042],
  [1001, 1.962],
])("the interval over %i seeds is %f standard errors", (count, t) => {
  // Their mean is 1, and so is their standard error.
  const { mean, margin } = estimate([count, ...Array(count - 1).fill(0)]);
  expect(mean).toBeCloseTo(1, 9);
  expect(margin).toBeCloseTo(t, 3);
});

test("one seed gives no interval, and equal results give one of no width", () => {
  expect(estimate([7])).toEqual({ mean: 7, margin: undefined });
  expect(estimate([0.1, 0.1, 0.1])).toEqual({ mean: 0.1, margin: 0 });
});
