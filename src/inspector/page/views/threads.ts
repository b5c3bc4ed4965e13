/** Threads: a lane for each actor, and for each process that has had to wait, up to the cursor. */
import { formatSeconds } from "../../../input/units.js";
import { type Joined, joinLanes } from "../../recording/lanes.js";
import { Doing, LANE_SCALE, type Span } from "../../recording/model.js";
import { button, fill, html, setText, swatch } from "../dom.js";
import { FONT, fitted, type Painter, painterOf } from "../paint.js";
import type { Stage, View } from "../stage.js";

/** How much is on show, in the axis's unit. */
const WIDTHS = {
  seconds: [0.0001, 0.0005, 0.002, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5],
  steps: [10, 20, 40, 100, 200, 500],
};
const zoom = { seconds: 7, steps: 2 };
const MAX_PROCESS_LANES = 8;
const DIVISIONS = 5;
const COLORS = {
  [Doing.Sleeping]: "free",
  [Doing.Running]: "used-clean",
  [Doing.Blocked]: "used-dirty",
  [Doing.Ready]: "idle-clean",
};

export const threadsView: View = {
  id: "threads",
  title: "Threads",
  hint: () => "Time runs up to the cursor, at the right. Follow an arrow to see who woke whom.",
  create(stage) {
    const threads = new Threads(stage);
    return { element: threads.element, draw: () => threads.draw() };
  },
};

class Threads {
  readonly element: HTMLElement;
  private readonly canvas = html("canvas", {
    role: "img",
    "aria-label": "Lanes",
    onmousemove: (event: MouseEvent) => this.point(event),
  });
  private readonly names = html("ul", { "aria-label": "Threads" });
  private readonly axis = html("div", { class: "axis" });
  private readonly width = html("span", { class: "note" });
  private readonly detail = html("p", { class: "note one-line" });
  private readonly tasks: number[];
  /** How far before the cursor the right edge is. */
  private setback = 0;
  private spanAt: (x: number, y: number) => Span | undefined = () => undefined;

  constructor(private readonly stage: Stage) {
    const { actors, axis } = stage.header;
    this.tasks = actors.map(({ task }) => task);
    const legend = html(
      "p",
      { class: "legend" },
      swatch(COLORS[Doing.Running], "running"),
      axis === "steps" && swatch(COLORS[Doing.Ready], "could run"),
      swatch(COLORS[Doing.Sleeping], "sleeping"),
      swatch(COLORS[Doing.Blocked], "blocked"),
      swatch("text", "message", "line"),
      swatch("leaving", "wake-up", "line dashed"),
    );
    const tools = html(
      "div",
      { class: "tools" },
      this.width,
      button("Zoom in", () => this.zoomBy(-1), "+"),
      button("Zoom out", () => this.zoomBy(1), "-"),
      button("Earlier", () => this.panBy(0.5), "["),
      button("Later", () => this.panBy(-0.5), "]"),
    );
    const lanes = html("div", { class: "lanes" }, this.names, html("div", { class: "canvas" }, this.canvas));
    const scroller = html("div", { class: "scrolls grows", tabindex: 0 }, lanes);
    this.element = html(
      "div",
      { class: "panel column" },
      html("div", { class: "heading" }, legend, tools),
      scroller,
      this.axis,
      this.detail,
    );
    setText(this.detail, "Point at a span for its times.");
  }

  private get span(): number {
    const { axis } = this.stage.header;
    return WIDTHS[axis][zoom[axis]];
  }

  draw(): void {
    const { stage, tasks, span } = this;
    const { snapshots, now, index, header } = stage;
    if (stage.isMoving) this.setback = 0;
    const end = Math.max(snapshots[0].at + span, now.at - this.setback);
    const start = end - span;
    const first = snapshots.findLastIndex(({ at }) => at <= start);
    const joined = joinLanes(snapshots.slice(Math.max(0, first), index + 1));
    // A lane that has appeared stays, or the others would jump about.
    for (const task of [...joined.spans.map(([task]) => task), ...joined.arrows.map(([sender]) => sender)]) {
      if (!tasks.includes(task) && tasks.length < header.actors.length + MAX_PROCESS_LANES) tasks.push(task);
    }
    tasks.push(...tasks.splice(header.actors.length).sort((a, b) => a - b));
    this.drawNames();
    setText(this.width, header.axis === "steps" ? `${span} steps` : formatSeconds(span));
    this.paint(painterOf(this.canvas), joined, start * LANE_SCALE, end * LANE_SCALE);
  }

  private drawNames(): void {
    const { header, now } = this.stage;
    const items = this.tasks.map((task, lane) => {
      const name = header.tasks[task];
      const wait = now.waits.find(({ actor }) => actor === name);
      const doing = wait ? `blocked on ${wait.waitsFor}` : (now.actors[lane]?.state ?? "a process, not blocked");
      return html("li", { title: `${name}: ${doing}` }, html("b", {}, name), html("small", {}, doing));
    });
    fill(this.names, ...items);
  }

  private paint(painter: Painter, { spans, arrows, gaps }: Joined, start: number, end: number): void {
    const { pen, width, height: bottom, em, color } = painter;
    const pitch = bottom / this.tasks.length;
    const thickness = Math.min(0.56 * pitch, 2.4 * em);
    const x = (time: number): number => Math.max(0, Math.min(width, ((time - start) / (end - start)) * width));
    const y = (task: number): number => (this.tasks.indexOf(task) + 0.5) * pitch;
    this.paintAxis(painter, start, end);

    Object.assign(pen, { font: `${0.85 * em}px ${FONT}`, textAlign: "center", textBaseline: "middle" });
    pen.fillStyle = color("line");
    for (const task of this.tasks) pen.fillRect(0, y(task) - 1, width, 2);
    for (const [from, to] of gaps) {
      pen.fillStyle = color("sweep");
      pen.fillRect(x(from), 0, x(to) - x(from), bottom);
      pen.fillStyle = color("muted");
      pen.fillText(fitted(pen, "not recorded", x(to) - x(from)), (x(from) + x(to)) / 2, bottom / 2);
    }
    const visible = spans
      .filter(([task, from, to]) => to >= start && from <= end && y(task) > 0)
      .sort((a, b) => a[3] - b[3]);
    for (const [task, from, to, doing, label] of visible) {
      const length = x(to) - x(from);
      pen.fillStyle = color(COLORS[doing]);
      pen.fillRect(x(from), y(task) - thickness / 2, Math.max(2, length - 1), thickness);
      pen.fillStyle = color(doing === Doing.Running || doing === Doing.Blocked ? "panel" : "text");
      pen.fillText(fitted(pen, label, length - 6), x(from) + length / 2, y(task));
    }

    Object.assign(pen, { font: `600 ${0.72 * em}px ${FONT}`, textAlign: "left", lineWidth: 1.5 });
    const labels: [text: string, x: number, y: number][] = [];
    const labelEnds = new Map<number, number>();
    for (const [sender, receiver, at, label] of arrows.toSorted((a, b) => a[2] - b[2])) {
      if (at < start || at > end || y(sender) < 0 || y(receiver) < 0 || sender === receiver) continue;
      const down = Math.sign(y(receiver) - y(sender));
      const [across, tip] = [x(at), y(receiver) - (down * thickness) / 2];
      pen.strokeStyle = pen.fillStyle = color(label ? "text" : "leaving");
      pen.setLineDash(label ? [] : [5, 3]);
      pen.stroke(new Path2D(`M${across},${y(sender)}V${tip}`));
      pen.fill(new Path2D(`M${across},${tip}l-4.5,${-9 * down}h9z`));
      const gap = this.tasks.indexOf(receiver) - down / 2;
      const labelEnd = across + 7 + pen.measureText(label).width;
      if (!label || across < (labelEnds.get(gap) ?? 0) || labelEnd > width) continue;
      labels.push([label, across + 7, tip - down * 0.5 * em]);
      labelEnds.set(gap, labelEnd);
    }
    pen.setLineDash([]);
    Object.assign(pen, { strokeStyle: color("panel"), fillStyle: color("text"), lineWidth: 5, lineJoin: "round" });
    for (const label of labels) {
      pen.strokeText(...label);
      pen.fillText(...label);
    }
    this.spanAt = (left, top) =>
      visible.findLast(
        ([task, from, to]) => Math.abs(y(task) - top) < pitch / 2 && left >= x(from) - 1 && left <= x(to) + 2,
      );
  }

  private paintAxis({ pen, width, height, color }: Painter, start: number, end: number): void {
    const shares = Array.from({ length: DIVISIONS + 1 }, (_, division) => division / DIVISIONS);
    const digits = Math.ceil(-Math.log10(this.span / DIVISIONS));
    pen.fillStyle = color("line");
    for (const share of shares) pen.fillRect(share * (width - 1), 0, 1, height);
    this.axis.style.width = `${width}px`;
    fill(this.axis, ...shares.map((share) => html("small", {}, this.say(start + share * (end - start), digits))));
  }

  private say(time: number, digits: number): string {
    const at = time / LANE_SCALE;
    return this.stage.header.axis === "steps" ? this.stage.say(at) : `${at.toFixed(Math.max(2, digits))} s`;
  }

  private point({ offsetX, offsetY }: MouseEvent): void {
    const span = this.spanAt(offsetX, offsetY);
    if (span === undefined) return;
    const [task, from, to, doing, label] = span;
    const what = doing === Doing.Blocked ? `blocked on ${label}` : `${Doing[doing].toLowerCase()}, in ${label}`;
    setText(this.detail, `${this.stage.header.tasks[task]}: ${what}, from ${this.say(from, 6)} to ${this.say(to, 6)}`);
  }

  private zoomBy(change: number): void {
    const { axis } = this.stage.header;
    zoom[axis] = Math.max(0, Math.min(WIDTHS[axis].length - 1, zoom[axis] + change));
    this.stage.redraw();
  }

  private panBy(widths: number): void {
    this.setback = Math.max(0, Math.min(this.stage.now.at, this.setback + widths * this.span));
    this.stage.redraw();
  }
}
