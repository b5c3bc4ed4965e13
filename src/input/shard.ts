/** Which part of a job this program is to do: from `--shard I/N`, or else from Slurm's array variables. */
import { InputError, quote } from "./errors.js";
import { parseCount } from "./units.js";

export interface Shard {
  /** From 0. */
  readonly index: number;
  readonly count: number;
}

export const MAX_SHARDS = 100_000;

type Environment = Readonly<Record<string, string | undefined>>;

/** `text` wins over the environment. With neither, the shard is the whole job: 0 of 1. */
export function parseShard(text: string | undefined, env: Environment): Shard {
  if (text === undefined) return env.SLURM_ARRAY_TASK_ID ? shardOfArrayTask(env) : { index: 0, count: 1 };
  const [, written, total] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text) ?? [];
  if (total === undefined) throw new InputError(`${quote(text)} is not I/N; write it like 0/4`, "--shard");
  const count = parseCount(total, 1, MAX_SHARDS, "--shard");
  const index = Number(written);
  if (index >= count) throw new InputError(`shards count from 0, so the last of ${count} is ${count - 1}`, "--shard");
  return { index, count };
}

/** An array may start anywhere and go in steps, as `--array=1-8` and `--array=0-30:10` do. */
function shardOfArrayTask(env: Environment): Shard {
  const read = (suffix: string, least: number, byDefault?: number): number => {
    const name = `SLURM_ARRAY_TASK_${suffix}`;
    const value = env[name] || byDefault;
    if (value === undefined) throw new InputError("this is not set, though the task's id is; give --shard I/N", name);
    return parseCount(value, least, suffix === "COUNT" ? MAX_SHARDS : 2 ** 32, name);
  };
  const count = read("COUNT", 1);
  const first = read("MIN", 0, 0);
  const step = read("STEP", 1, 1);
  const last = first + (count - 1) * step;
  const index = (read("ID", 0) - first) / step;
  if (read("MAX", 0, last) !== last || !Number.isInteger(index) || index < 0 || index >= count) {
    throw new InputError("the ids of this Slurm array are not evenly spaced, so give --shard I/N");
  }
  return { index, count };
}
