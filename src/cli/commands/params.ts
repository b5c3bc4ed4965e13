import type { Command } from "commander";
import { withMachineOptions } from "../options.js";
import type { ParamsFlags } from "../params-action.js";
import { examples } from "../terminal.js";

export default function declare(program: Command): void {
  const command = program
    .command("params")
    .summary("print a system's derived tunables")
    .description("Prints a system's tunables as derived for a machine, and what its daemon would do with so much free.")
    .argument("[scenario]", "take the machine from a scenario");
  withMachineOptions(command)
    .option("--free <n>", "free frames in the pool")
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      examples(["params --memory 1GiB --free 1536", "params --memory 1GiB --set priority_paging=1"]),
    )
    .action(async (scenario: string | undefined, flags: ParamsFlags) => {
      await (await import("../params-action.js")).paramsAction(scenario, flags);
    });
}
