/** A line plot, as an SVG file that needs nothing else. Every text in it is escaped. */
import { printable } from "../input/errors.js";
import { type Axis, categoryAxis, linearAxis, logAxis } from "./axis.js";

export interface Point {
  readonly x: number;
  readonly y: number;
  /** The ends of an error bar. */
  readonly low?: number;
  readonly high?: number;
}

export interface Series {
  readonly name: string;
  readonly points: readonly Point[];
}

export interface Plot {
  readonly title: string;
  /** Smaller, under the title. */
  readonly note?: string;
  readonly xLabel: string;
  readonly yLabel: string;
  /** A log scale leaves out the points at or below 0. A linear y starts at 0. */
  readonly xScale?: "linear" | "log";
  readonly yScale?: "linear" | "log";
  /** Names for x = 0, 1, 2 and so on. They have no order, so their values are drawn as bars. */
  readonly categories?: readonly string[];
  /** Those with a name are in the legend. */
  readonly series: readonly Series[];
}

const AREA = { left: 84, top: 64, width: 560, height: 320 };
const BOTTOM = AREA.top + AREA.height;
const RIGHT = AREA.left + AREA.width;
const LEGEND = { left: RIGHT + 20, rowHeight: 20, characterWidth: 7, maxCharacters: 48 };
/** Okabe and Ito's colours, which the colour-blind can tell apart. Dashes tell more series apart than that. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["none", "7 4", "2 3", "9 3 2 3"];
/** With more points than this, a line has no dots. */
const MAX_DOTS = 40;

interface Frame {
  x(value: number): number;
  y(value: number): number;
}

export function linePlot(plot: Plot): string {
  const fits = (value: number, scale: string | undefined): boolean =>
    Number.isFinite(value) && (scale !== "log" || value > 0);
  const series = plot.series.map(({ name, points }) => ({
    name: shortened(name, LEGEND.maxCharacters),
    points: points.filter(({ x, y }) => fits(x, plot.xScale) && fits(y, plot.yScale)).sort((a, b) => a.x - b.x),
  }));
  const [xAxis, yAxis] = axesOf(
    plot,
    series.flatMap(({ points }) => points),
  );
  const frame: Frame = {
    x: (value) => AREA.left + AREA.width * xAxis.place(value),
    y: (value) => BOTTOM - AREA.height * Math.max(0, yAxis.place(value)),
  };
  const longestName = series.reduce((most, { name }) => Math.max(most, name.length), 0);
  const width = longestName === 0 ? RIGHT + 36 : LEGEND.left + 48 + longestName * LEGEND.characterWidth;
  const height = Math.max(BOTTOM + 60, AREA.top + (series.length + 1) * LEGEND.rowHeight);
  const slot = plot.categories && (0.7 * AREA.width) / plot.categories.length;

  const parts = [
    tag("title", {}, escaped(plot.title)),
    tag("rect", { width, height, fill: "#fff" }),
    text(shortened(plot.title, 72), { x: AREA.left, y: 26, "font-size": 16, "font-weight": 600 }),
    text(shortened(plot.note ?? "", 96), { x: AREA.left, y: 46, fill: "#555" }),
    ...drawAxes(plot, xAxis, yAxis, frame),
    ...series.map(({ name, points }, index) => {
      const colour = COLOURS[index % COLOURS.length];
      const dashes = DASHES[Math.floor(index / COLOURS.length) % DASHES.length];
      const marks =
        slot === undefined
          ? drawLine(points, frame, dashes)
          : drawBars(points, frame, slot * (index / series.length - 0.5), slot / series.length);
      const key = name === "" ? [] : drawKey(name, index, dashes);
      return tag("g", { stroke: colour, fill: colour }, [...marks, ...key].join("\n"));
    }),
  ];
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const style = { "font-family": "system-ui, sans-serif", "font-size": 12, fill: "#222" };
  return `${tag("svg", { xmlns: "http://www.w3.org/2000/svg", role: "img", ...size, ...style }, parts.join("\n"))}\n`;
}

function axesOf({ xScale, yScale, categories }: Plot, points: readonly Point[]): [x: Axis, y: Axis] {
  const span = (values: readonly number[]): [number, number] =>
    values.length === 0 ? [1, 1] : [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const xs = span(points.map(({ x }) => x));
  const ys = span(points.flatMap(({ y, high = y }) => [y, high]));
  return [
    categories ? categoryAxis(categories) : xScale === "log" ? logAxis(...xs, 2) : linearAxis(...xs),
    yScale === "log" ? logAxis(...ys, 10) : linearAxis(Math.min(0, ys[0]), ys[1]),
  ];
}

function drawAxes({ xLabel, yLabel }: Plot, xAxis: Axis, yAxis: Axis, { x, y }: Frame): string[] {
  const centred = { "text-anchor": "middle" };
  const labelRoom = Math.max(11, Math.floor(AREA.width / xAxis.ticks.length / LEGEND.characterWidth));
  return [
    ...yAxis.ticks.flatMap(({ value, label }) => [
      tag("line", { x1: AREA.left, x2: RIGHT, y1: y(value), y2: y(value), stroke: "#e4e4e4" }),
      text(label, { x: AREA.left - 8, y: y(value) + 4, "text-anchor": "end" }),
    ]),
    ...xAxis.ticks.flatMap(({ value, label }) => [
      tag("line", { x1: x(value), x2: x(value), y1: BOTTOM, y2: BOTTOM + 5, stroke: "#888" }),
      text(shortened(label, labelRoom), { x: x(value), y: BOTTOM + 20, ...centred }),
    ]),
    tag("line", { x1: AREA.left, x2: RIGHT, y1: BOTTOM, y2: BOTTOM, stroke: "#888" }),
    text(xLabel, { x: AREA.left + AREA.width / 2, y: BOTTOM + 44, ...centred }),
    text(yLabel, { transform: `translate(18 ${AREA.top + AREA.height / 2}) rotate(-90)`, ...centred }),
  ];
}

function drawLine(points: readonly Point[], frame: Frame, dashes: string): string[] {
  const path = points.map(({ x, y }) => `${rounded(frame.x(x))},${rounded(frame.y(y))}`).join(" ");
  const dots = points.length > MAX_DOTS ? [] : points;
  return [
    tag("polyline", { points: path, fill: "none", "stroke-width": 2, "stroke-dasharray": dashes }),
    ...dots.map(({ x, y }) => tag("circle", { cx: frame.x(x), cy: frame.y(y), r: 2.5 })),
    ...points.flatMap((point) => drawErrorBar(point, frame.x(point.x), frame, {})),
  ];
}

function drawBars(points: readonly Point[], frame: Frame, offset: number, width: number): string[] {
  return points.flatMap((point) => {
    const [x, y] = [frame.x(point.x) + offset, frame.y(point.y)];
    // A bar of 0 is a line, so that it does not look missing.
    const height = Math.max(1, BOTTOM - y);
    return [
      tag("rect", { x: x + 0.05 * width, y, width: 0.9 * width, height }),
      ...drawErrorBar(point, x + width / 2, frame, { stroke: "#222" }),
    ];
  });
}

function drawErrorBar({ low, high }: Point, x: number, frame: Frame, style: Attributes): string[] {
  if (low === undefined || high === undefined || low === high) return [];
  const [top, bottom] = [frame.y(high), low > 0 ? frame.y(low) : BOTTOM].map(rounded);
  return [tag("path", { d: `M${rounded(x - 4)} ${top}h8m-4 0V${bottom}m-4 0h8`, fill: "none", ...style })];
}

function drawKey(name: string, row: number, dashes: string): string[] {
  const y = AREA.top + 6 + row * LEGEND.rowHeight;
  return [
    tag("line", { x1: LEGEND.left, x2: LEGEND.left + 24, y1: y, y2: y, "stroke-width": 3, "stroke-dasharray": dashes }),
    text(name, { x: LEGEND.left + 32, y: y + 4, stroke: "none", fill: "#222" }),
  ];
}

/** Ours, never a user's, so they need no escaping. */
type Attributes = Readonly<Record<string, string | number>>;

function tag(name: string, attributes: Attributes, content?: string): string {
  const written = Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${typeof value === "number" ? rounded(value) : value}"`)
    .join("");
  return content === undefined ? `<${name}${written}/>` : `<${name}${written}>${content}</${name}>`;
}

function text(words: string, attributes: Attributes): string {
  return tag("text", attributes, escaped(words));
}

function escaped(words: string): string {
  return printable(words).replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function shortened(words: string, most: number): string {
  const characters = [...words];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : words;
}

function rounded(value: number): number {
  return Math.round(10 * value) / 10;
}
