/** A schedule of the explorer's, as something that a page can be opened on. */
import type { DaemonBundle } from "../../daemon/bundle.js";
import type { SavedSchedule } from "../../explore/schedule-file.js";
import type { Simulation } from "../../systems/boot.js";
import { openingOf } from "../opening.js";
import type { Showing } from "../protocol.js";
import { Game } from "./game.js";

/** It runs the subject's daemon, so the subject must not come unchecked from a file. */
export async function showingOf(title: string, saved: Pick<SavedSchedule, "subject" | "schedule">): Promise<Showing> {
  const { subject, schedule } = saved;
  const { installDaemon } = await import("../../daemon/install.js");
  const prepare = (simulation: Simulation): void => {
    if (subject.daemon !== undefined) installDaemon(simulation, subject.daemon as DaemonBundle);
  };
  const { recording } = await Game.start(subject, { title, runtime: "stepped" }, schedule, prepare);
  return { opening: await openingOf(recording.header, { subject, schedule }), recording };
}
