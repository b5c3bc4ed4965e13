/** Reading a scenario, and saying where in it a mistake is. */
import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { InputError, unknown } from "../input/errors.js";
import { readTextFile } from "../input/text-file.js";
import { builtInFile, builtInNames } from "./built-in.js";
import { type ScenarioData, type ScenarioInput, scenarioSchema } from "./schema.js";

export type Path = readonly PropertyKey[];

export interface Scenario extends ScenarioData {
  /** What its traces' paths are relative to. */
  readonly folder: string;
  /** Such as `flood.yaml:12: processes[0].size`. */
  locate(...path: Path): string;
}

/** `source` is a built-in scenario's name, a file, or the scenario itself. */
export function loadScenario(source: string | ScenarioInput): Scenario {
  if (typeof source !== "string") return check(source, ".", (...path) => spell(path) || "scenario");
  const isFile = source === "-" || (existsSync(source) && !statSync(source).isDirectory());
  if (!isFile && builtInNames().includes(source)) return parse(readTextFile(builtInFile(source)), builtInFile(source));
  if (!existsSync(source) && /^[\w-]{2,}$/.test(source)) {
    throw new InputError(`${unknown("scenario", source, builtInNames())} There is no such file either.`);
  }
  return parse(readTextFile(source), source);
}

function parse(text: string, file: string): Scenario {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "silent" });
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  // A code page cannot be told from its bytes, and a guess would garble names, or merge two files. Comments may be any.
  visit(document, {
    Scalar(_, { source, range }) {
      if (source?.includes("\ufffd"))
        throw new InputError("this is not UTF-8; save the file as UTF-8", at(range?.[0] ?? 0));
    },
  });
  const [error] = document.errors;
  if (error) throw new InputError(error.message, at(error.pos[0]));
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw new InputError((error as Error).message, file);
  }
  if (value === null) throw new InputError("this scenario is empty", file);
  const locate = (...path: Path): string => [at(offsetOf(document, path)), spell(path)].filter(Boolean).join(": ");
  return check(value, dirname(file), locate);
}

function check(value: unknown, folder: string, locate: Scenario["locate"]): Scenario {
  const result = scenarioSchema.safeParse(value, { error: explain });
  if (result.success) return { ...result.data, folder, locate };
  // A misspelt key is the likely cause of a missing one, and a newer version that of both.
  const { issues } = result.error;
  const issue =
    issues.find(({ path }) => path[0] === "version") ??
    issues.find(({ code }) => code === "unrecognized_keys") ??
    issues[0];
  const key = issue.code === "unrecognized_keys" ? [issue.keys[0]] : [];
  throw new InputError(issue.message, locate(...issue.path, ...key));
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "this key is required";
  if (issue.code === "invalid_value") return unknown("value", String(issue.input), issue.values.map(String));
  if (issue.code !== "unrecognized_keys") return undefined;
  return unknown("key", issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape));
}

/** Where the path's last key is, or else the nearest thing that is there. */
function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return document.contents?.range?.[0] ?? 0;
  const parent = document.getIn(path.slice(0, -1), true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
    : document.getIn(path, true);
  return isNode(node) && node.range ? node.range[0] : offsetOf(document, path.slice(0, -1));
}

function spell(path: Path): string {
  return path
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`))
    .join("")
    .replace(/^\./, "");
}
