import type { CountEvidence } from "#core/localize/localizer.ts";
import type { Drawing, Shape } from "../document.ts";
import { plain } from "../format.ts";
import { axisAround, AXIS_ROOM, border, frameOf, xTitle, yGrid, yTitle } from "./axes.ts";
import { box, fitted, INK, label, MUTED_INK, PLOT_WIDTH, segment, TEXT_SIZE } from "./ink.ts";

const MOST_BARS = 12;

/** A bar for each candidate, filled if it was counted as a person, and the level that it had to pass. */
export function evidencePlot({ bars, threshold, unit }: CountEvidence): Drawing {
  const finite = bars.filter((bar) => Number.isFinite(bar.value));
  const shown = finite.slice(0, MOST_BARS);
  const y = axisAround(fitted(`Strength (${unit})`, 165), [shown.map((bar) => bar.value), [0, threshold ?? 0]], 0.01);
  const area = { left: AXIS_ROOM.left, top: 10, right: PLOT_WIDTH - 110, bottom: 150 };
  const frame = frameOf(area, { min: 0, max: Math.max(4, shown.length) }, y);
  const drawn = shown.flatMap(({ label: name, value, accepted }, i): Shape[] => {
    const d = box(frame.x(i + 0.3), frame.y(value), frame.x(i + 0.7), frame.y(0));
    const size = TEXT_SIZE - 2;
    const lines = name
      .replaceAll(/-(?=\d)/g, "−")
      .split(/[,:] /, 3)
      .map((line) => fitted(line, frame.x(1) - frame.x(0), size));
    return [
      { d, fill: accepted ? MUTED_INK : "#fff", stroke: INK, width: 0.8 },
      ...lines.map((line, row) =>
        label(line, frame.x(i + 0.5), frame.bottom + 12 + 10 * row, { anchor: "middle", size }),
      ),
    ];
  });
  const level = (value: number): Shape[] => [
    { d: segment(frame.left, frame.y(value), frame.right, frame.y(value)), stroke: INK, dash: [5, 3], width: 1 },
    label(`Threshold ${plain(value)}`, frame.right + 6, frame.y(value) + 4),
  ];
  const title = shown.length < finite.length ? `Candidate: the first ${shown.length} of ${finite.length}` : "Candidate";
  const axes = [...yGrid(frame, y), border(frame), yTitle(frame, y.title), xTitle({ ...area, bottom: 168 }, title)];
  return {
    width: PLOT_WIDTH,
    height: 203,
    shapes: [...axes, ...drawn, ...(threshold === null ? [] : level(threshold))],
  };
}
