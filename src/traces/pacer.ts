/** Lets the event loop turn now and then during long work, so that signals, timers and messages get through. */

const INTERVAL_MILLIS = 20;

export class Pacer {
  private breathedAt = Date.now();

  get isDue(): boolean {
    return Math.abs(Date.now() - this.breathedAt) >= INTERVAL_MILLIS;
  }

  async breathe(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.breathedAt = Date.now();
  }
}
