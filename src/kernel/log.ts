/** The kernel's log. A runtime supplies the sink; with none, nothing is formatted. */
import type { Task } from "../sync/task.js";

export type LogLevel = "warn" | "info" | "debug";

export interface Log {
  wants(level: LogLevel): boolean;
  /** The sink adds the task's actor and its virtual time. */
  write(level: LogLevel, task: Task, message: string, fields?: Readonly<Record<string, unknown>>): void;
}

export const SILENT_LOG: Log = { wants: () => false, write: () => {} };
