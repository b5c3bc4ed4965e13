/** What watching costs: the time that recording adds, the size of a report, and drawing a large machine. */
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { findBrowser, HOW_TO_GET_A_BROWSER, launchBrowser } from "./support/browser.js";
import { type Benchmark, handspread, medians, seconds } from "./support/measure.js";

const PICTURES = 40;

/** A report of a machine that fills up and then scans. The two sizes do the same, in proportion. */
function reportOf(folder: string, frames: number): string {
  const [scenario, report] = ["json", "html"].map((type) => join(folder, `inspector-${frames}.${type}`));
  const regions = [{ kind: "file", file: "stream", size: 2 * frames * 4096, pattern: "sequential" }];
  const machine = { frames, pageSize: 4096, files: { latency: "1us", bandwidth: "100GiB" } };
  const processes = [{ name: "reader", referencesPerSecond: frames / 10, regions }];
  writeFileSync(scenario, JSON.stringify({ duration: "12s", machine, processes }));
  handspread("run", scenario, "--runtime", "stepped", "--quiet", "--report", report);
  return pathToFileURL(report).href;
}

/** Steps back through the memory view, timing all that the page does for a picture, its pixels and layout included. */
function millisToDraw(page: Page): Promise<number> {
  return page.evaluate(async (pictures) => {
    const press = (key: string) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    const nextFrame = () => new Promise<number>(requestAnimationFrame);
    const pen = document.querySelector<HTMLCanvasElement>(".faces canvas")?.getContext("2d");
    press("End");
    await nextFrame();
    const startedAt = performance.now();
    for (let picture = 0; picture < pictures; picture++) {
      press("ArrowLeft");
      await nextFrame();
      pen?.getImageData(0, 0, 1, 1);
    }
    return (performance.now() - startedAt) / pictures;
  }, PICTURES);
}

const inspector: Benchmark = async function* ({ folder, rounds }) {
  const [recording, report] = ["flood.rec", "flood.html"].map((name) => join(folder, name));
  const flood = await medians(rounds, {
    plain: () => handspread("run", "file-flood", "--quiet").seconds,
    recorded: () => handspread("run", "file-flood", "--quiet", "--record", recording).seconds,
  });
  yield {
    name: "file-flood with --record, against without",
    value: flood.recorded / flood.plain,
    unit: "×",
    atMost: 1.25,
    detail: `${seconds(flood.recorded)} against ${seconds(flood.plain)}`,
  };
  handspread("inspect", recording, "--report", report);
  yield { name: "The report of file-flood", value: statSync(report).size / 1e6, unit: "MB", atMost: 5 };

  if (findBrowser() === undefined) return console.error(`Drawing is not measured. ${HOW_TO_GET_A_BROWSER}`);
  // Without these the browser draws sixty pictures a second, however little each one costs.
  const browser = await launchBrowser(["--disable-frame-rate-limit", "--disable-gpu-vsync"]);
  try {
    const drawing = (frames: number) => {
      const url = reportOf(folder, frames);
      return async (): Promise<number> => {
        const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
        await page.goto(url);
        await page.waitForSelector(".faces canvas");
        return millisToDraw(page).finally(() => page.close());
      };
    };
    const { small, large } = await medians(rounds, { small: drawing(20_000), large: drawing(2_000_000) });
    const detail = `${large.toFixed(1)} ms a picture against ${small.toFixed(1)} ms`;
    yield { name: "Drawing 2 million frames, against 20,000", value: large / small, unit: "×", atMost: 2, detail };
  } finally {
    await browser.close();
  }
};

export default inspector;
