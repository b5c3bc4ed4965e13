/** What `run` does. */
import { oneOf } from "../input/errors.js";
import { formatCount, formatSeconds } from "../input/units.js";
import { RUNTIMES, type RunResult } from "../report/result.js";
import { summarize } from "../report/summary.js";
import { configure, scenarioOf } from "../simulation/configure.js";
import type { SimulationOptions } from "../simulation/options.js";
import { run } from "../simulation/run.js";
import { type LogFlags, startLog } from "./options.js";
import { ProgressBar } from "./progress.js";
import { ExitStatus, print, printJson, untilInterrupted, warn } from "./terminal.js";
import { VmstatPrinter } from "./vmstat-printer.js";

export interface RunFlags extends SimulationOptions, LogFlags {
  readonly runtime?: string;
  readonly paging?: boolean;
  readonly swapping?: boolean;
  readonly quiet?: boolean;
  readonly json?: boolean;
}

export async function runAction(flags: RunFlags): Promise<void> {
  const runtime = oneOf("runtime", flags.runtime ?? "threads", RUNTIMES, "--runtime");
  const { config, warnings } = configure(await scenarioOf(flags), flags);
  warn(warnings);
  const log = startLog(flags);
  const view = flags.paging ? "paging" : flags.swapping ? "swapping" : "plain";
  const bar = new ProgressBar();
  let vmstat: VmstatPrinter | undefined;

  const ran = await untilInterrupted((signal) =>
    run(config, {
      runtime,
      signal,
      log,
      onBoot(simulation) {
        if (!flags.json && !flags.quiet) vmstat = new VmstatPrinter(simulation, view);
      },
      onSample(sample, done) {
        if (vmstat && process.stdout.isTTY) bar.clear();
        vmstat?.add(sample);
        bar.update(done, `${formatSeconds(sample.t)}, ${formatCount(sample.totals.references)} references`);
      },
    }),
  ).finally(() => bar.clear());

  vmstat?.finish(ran.last);
  if (flags.json) printJson(ran.result);
  else print(summarize(ran));
  process.exitCode = statusOf(ran.result);
}

function statusOf({ outcome }: RunResult): ExitStatus {
  if (outcome === "completed") return ExitStatus.Fine;
  return outcome === "interrupted" ? ExitStatus.Interrupted : ExitStatus.Finding;
}
