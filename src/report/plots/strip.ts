import type { ParticipantMean } from "#core/evaluate/bootstrap.ts";
import type { Drawing, Shape } from "../document.ts";
import { type Axis, AXIS_ROOM, border, frameOf, xGrid, xTitle } from "./axes.ts";
import { box, dots, fitted, INK, label, MUTED_INK, PLOT_WIDTH, segment, textWidth } from "./ink.ts";
import type { MethodStyle } from "./method-style.ts";

export interface Strip {
  name: string;
  style: MethodStyle;
  /** One a participant. */
  values: number[];
  average: Pick<ParticipantMean, "mean" | "interval">;
  median: number | null;
  coverage: string;
}

const ROW_HEIGHT = 19;

/** A row for each method: its participants above the line, and their mean and its interval on it. */
export function stripPlot(strips: readonly Strip[], axis: Axis): Drawing {
  const left = 14 + Math.min(150, Math.max(...strips.map((strip) => textWidth(strip.name))));
  const area = { left, top: 26, right: PLOT_WIDTH - 84, bottom: 26 + Math.max(2, strips.length) * ROW_HEIGHT };
  const frame = frameOf(area, axis, { min: strips.length, max: 0 });
  const participants = (xs: number[], y: number): Shape =>
    dots(
      xs.map((x) => [x, y]),
      MUTED_INK,
      3,
    );
  const whisker = (from: number, to: number, y: number, colour: string): Shape => ({
    d: segment(from, y, to, y),
    stroke: colour,
    width: 1.6,
  });
  const tick = (x: number, y: number): Shape => ({ d: box(x - 0.6, y - 6, x + 0.6, y + 6), fill: INK });

  const rows = strips.flatMap(({ name, style, values, average, median, coverage }, row): Shape[] => {
    const y = frame.y(row + 0.5) + 2;
    const { mean, interval } = average;
    return [
      label(fitted(name, left - 14), left - 8, y + 3, { anchor: "end" }),
      label(coverage, PLOT_WIDTH - 4, y + 3, { anchor: "end" }),
      participants(values.map(frame.x), y - 6),
      ...(interval ? [whisker(frame.x(interval[0]), frame.x(interval[1]), y, style.colour)] : []),
      ...(median === null ? [] : [tick(frame.x(median), y)]),
      mean === null ? label("no estimate", left + 6, y + 3, { fill: MUTED_INK }) : style.marker(frame.x(mean), y),
    ];
  });
  const key = [
    participants([left + 3], 12),
    label("Participant", left + 10, 16),
    whisker(left + 80, left + 108, 12, MUTED_INK),
    dots([[left + 94, 12]], MUTED_INK, 8),
    label("Mean and 95% interval", left + 114, 16),
    ...(strips.some((strip) => strip.median !== null) ? [tick(left + 246, 12), label("Median", left + 253, 16)] : []),
    label("Mean coverage (%)", PLOT_WIDTH - 4, 16, { anchor: "end" }),
  ];
  const shapes = [...xGrid(frame, axis), border(frame), ...rows, ...key, xTitle(frame, axis.title)];
  return { width: PLOT_WIDTH, height: area.bottom + AXIS_ROOM.bottom, shapes };
}
