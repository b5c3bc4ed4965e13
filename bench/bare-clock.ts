/** The yardstick for Replay: a clock over typed arrays, with no kernel. Usage: bare-clock FILE FRAMES PAGES */
import { readFileSync } from "node:fs";

function countFaults(text: Uint8Array, frames: number, pages: number): number {
  const frameOf = new Int32Array(pages).fill(-1);
  const pageIn = new Int32Array(frames).fill(-1);
  const referenced = new Uint8Array(frames);
  let hand = 0;
  let faults = 0;
  let page = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] !== 10) {
      page = 10 * page + text[at] - 48;
      continue;
    }
    if (frameOf[page] < 0) {
      for (; referenced[hand] === 1; hand = (hand + 1) % frames) referenced[hand] = 0;
      if (pageIn[hand] >= 0) frameOf[pageIn[hand]] = -1;
      pageIn[hand] = page;
      frameOf[page] = hand;
      hand = (hand + 1) % frames;
      faults++;
    }
    referenced[frameOf[page]] = 1;
    page = 0;
  }
  return faults;
}

const [file, frames, pages] = process.argv.slice(2);
console.log(countFaults(readFileSync(file), Number(frames), Number(pages)));
