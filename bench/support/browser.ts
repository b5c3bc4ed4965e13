/** Finds and starts Chromium, for the inspector's tests and its benchmark. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Browser } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
export const HOW_TO_GET_A_BROWSER =
  "No Chromium was found. Install it (on Debian: apt-get install chromium), or give its path in CHROME_BIN.";

export function findBrowser({ CHROME_BIN, PATH = "" } = process.env): string | undefined {
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return [CHROME_BIN ?? "", ...onPath].find((path) => existsSync(path));
}

export async function launchBrowser(args: readonly string[] = []): Promise<Browser> {
  const executablePath = findBrowser();
  if (executablePath === undefined) throw new Error(HOW_TO_GET_A_BROWSER);
  const { chromium } = await import("playwright-core");
  // The browser itself is not to call home either.
  const quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return chromium.launch({ executablePath, args: ["--disable-gpu", ...quiet, ...args] });
}
