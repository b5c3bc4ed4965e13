import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { systemNamed } from "../../src/systems/index.js";

test.each(["classic", "bsd", "solaris"])("the page on %s has a row for every tunable", (system) => {
  const rows = readFileSync(`docs/${system}.md`, "utf8").match(/^\| `[^|]+/gm).join();
  expect(systemNamed(system).tunables.filter(({ name }) => !rows.includes(`\`${name}\``))).toEqual([]);
});
