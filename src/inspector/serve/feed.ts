/**
 * A run's history, and the tabs that are reading it. A tab has only a place in the history, never a queue: it is sent
 * more when it has taken what it was sent. So a slow one falls behind, and costs the run neither time nor memory.
 */
import type { ServerResponse } from "node:http";
import { MAX_HISTORY, type Opening, type Part, type Status } from "../protocol.js";
import type { Ending, Recording, Snapshot } from "../recording/model.js";
import { pack, thin } from "../recording/packing.js";

interface Run {
  readonly opening: Opening;
  readonly history: { readonly serial: number; readonly snapshot: Snapshot }[];
  /** Null if the run was cut off. */
  ending?: Ending | null;
}

/** What a tab has been sent. */
interface Tab {
  readonly response: ServerResponse;
  run?: Run;
  latest?: Run["history"][number];
  status?: Status;
  hasEnding?: boolean;
}

export class Feed {
  /** Is called when the last tab has gone. */
  onDeserted: (() => void) | undefined;
  private readonly tabs = new Set<Tab>();
  private run: Run | undefined;
  private status: Status | undefined;
  private serial = 0;

  get tabCount(): number {
    return this.tabs.size;
  }

  show(opening: Opening, { snapshots, ending }: Recording): void {
    this.run = {
      opening,
      history: snapshots.map((snapshot, serial) => ({ serial, snapshot })),
      ending: ending ?? null,
    };
    this.sendAll();
  }

  begin(opening: Opening): void {
    this.run = { opening, history: [] };
    this.sendAll();
  }

  add(snapshot: Snapshot): void {
    this.run?.history.push({ serial: this.serial++, snapshot });
    thin(this.run?.history ?? [], MAX_HISTORY);
    this.sendAll();
  }

  end(ending: Ending): void {
    if (this.run) this.run.ending = ending;
    this.sendAll();
  }

  announce(status: Status): void {
    this.status = status;
    this.sendAll();
  }

  attach(response: ServerResponse): void {
    const tab = { response };
    this.tabs.add(tab);
    response.on("drain", () => this.send(tab));
    response.on("close", () => {
      this.tabs.delete(tab);
      if (this.tabs.size === 0) this.onDeserted?.();
    });
    this.send(tab);
  }

  private sendAll(): void {
    for (const tab of this.tabs) this.send(tab);
  }

  private send(tab: Tab): void {
    while (!tab.response.writableNeedDrain && !tab.response.destroyed) {
      const part = this.next(tab);
      if (part === undefined) return;
      tab.response.write(`data: ${JSON.stringify(part)}\n\n`);
    }
  }

  private next(tab: Tab): Part | undefined {
    const { run, status } = this;
    if (run === undefined) return undefined;
    if (tab.run !== run) {
      Object.assign(tab, { run, latest: undefined, status: undefined, hasEnding: false });
      return { opening: run.opening };
    }
    if (status !== undefined && tab.status !== status) {
      tab.status = status;
      return { status };
    }
    const { latest } = tab;
    const entry = run.history[run.history.findLastIndex(({ serial }) => serial <= (latest?.serial ?? -1)) + 1];
    if (entry !== undefined) {
      tab.latest = entry;
      return { snapshot: pack(entry.snapshot, latest?.snapshot) };
    }
    if (run.ending === undefined || tab.hasEnding) return undefined;
    tab.hasEnding = true;
    return { ending: run.ending };
  }
}
