/** The built-in scenarios are the YAML files in scenarios/. */
import { readdirSync } from "node:fs";
import { packageFile } from "../input/package-files.js";

export const DEFAULT_SCENARIO = "file-flood";

export function builtInNames(): string[] {
  return readdirSync(packageFile("scenarios"))
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => file.slice(0, -".yaml".length))
    .sort();
}

export function builtInFile(name: string): string {
  return packageFile("scenarios", `${name}.yaml`);
}
