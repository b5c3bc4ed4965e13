/** The main thread's half of the recorder. */
import { pathToFileURL } from "node:url";
import { packageFile } from "../../input/package-files.js";
import type { RunResult } from "../../report/result.js";
import type { Attachment } from "../../simulation/run.js";
import type { RecordingWriter } from "../recording/file.js";
import type { About, Ending, Header, Recording, Snapshot } from "../recording/model.js";
import type { RecorderNote } from "./recorder.plugin.js";

export function endingOf(result: RunResult): Ending {
  return { outcome: result.outcome, finding: result.finding, result };
}

export class Recorder {
  /** It goes last among a run's plugins. */
  readonly plugin: Attachment;
  private header: Header | undefined;
  private readonly snapshots: Snapshot[] = [];
  private readonly early = new Map<number, Snapshot>();

  constructor(
    about: About,
    private readonly writer?: RecordingWriter,
  ) {
    const url = pathToFileURL(packageFile("dist", "recorder.plugin.js")).href;
    this.plugin = { url, options: about, onData: (note) => this.receive(note as RecorderNote) };
  }

  finish(result: RunResult): Recording {
    const ending = endingOf(result);
    this.writer?.close(ending);
    return { header: this.header as Header, snapshots: this.snapshots, ending };
  }

  private receive(note: RecorderNote): void {
    const { early, snapshots, writer } = this;
    if ("header" in note) {
      this.header = note.header;
      writer?.begin(note.header);
      return;
    }
    early.set(note.serial, note.snapshot);
    for (let next = early.get(snapshots.length); next; next = early.get(snapshots.length)) {
      early.delete(snapshots.length);
      snapshots.push(next);
      writer?.add(next);
    }
  }
}
