/** xstate's inspection events, brought from the actors' threads to the library's caller. */
import { pathToFileURL } from "node:url";
import { packageFile } from "../input/package-files.js";
import type { Backlog } from "../sync/gate.js";
import type { Attachment } from "./run.js";

/** xstate's `InspectionEvent`, less what cannot leave a thread. It has this one shape on both runtimes. */
export interface Inspection {
  readonly type: `@xstate.${string}`;
  readonly rootId: string;
  /** `id` is the actor's name. */
  readonly actorRef: { readonly id: string; readonly sessionId: string };
  /** The events of a chart's steps carry the `readings` that its guards see. */
  readonly event?: { readonly type: string; readonly readings?: Readonly<Record<string, number | boolean>> };
  readonly snapshot?: { readonly status: string; readonly value: unknown; readonly context: unknown };
  readonly action?: { readonly type: string };
}

export type InspectionNote = { readonly backlog: Backlog } | { readonly json: string };

/** No plugin at all if nobody listens. */
export function inspectionPlugins(inspect: ((event: Inspection) => void) | undefined): Attachment[] {
  if (inspect === undefined) return [];
  let backlog: Backlog | undefined;
  const onData = (data: unknown): void => {
    const note = data as InspectionNote;
    if ("backlog" in note) {
      backlog = note.backlog;
    } else {
      backlog?.remove();
      inspect(JSON.parse(note.json));
    }
  };
  return [{ url: pathToFileURL(packageFile("dist", "inspection.plugin.js")).href, onData }];
}
