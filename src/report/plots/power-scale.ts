import type { Shape } from "../document.ts";
import { mapColour } from "../palette.ts";
import { type Area, type Axis, border, frameOf, yGrid, yTitle } from "./axes.ts";
import { box, PLOT_WIDTH } from "./ink.ts";

const LEVELS = 15;

const levelColour = (level: number): string => mapColour((level + 0.5) / LEVELS);

export const powerAxis = (floorDb: number): Axis => ({ title: "Relative power (dB)", min: floorDb, max: 0 });

export const toDb = (power: number, floorDb: number): number => Math.max(floorDb, 10 * Math.log10(power || 0));

/** A grid of powers, 1 at their peak. */
export interface PowerGrid {
  rows: number;
  columns: number;
  power: (row: number, column: number) => number;
  /** The outline of the cells from `first` up to `end` in a row. */
  outline: (row: number, first: number, end: number) => string;
  /** The outline of all that was measured. */
  ground: string;
}

/** One path a colour, and neighbouring cells of one colour as one outline, keep the file small. */
export function powerShapes({ rows, columns, power, outline, ground }: PowerGrid, floorDb: number): Shape[] {
  const paths = Array.from({ length: LEVELS }, (_, level) => (level === 0 ? ground : ""));
  for (let row = 0; row < rows; row++) {
    const levelAt = (column: number): number =>
      Math.min(LEVELS - 1, Math.floor(LEVELS * (1 - toDb(power(row, column), floorDb) / floorDb)));
    for (let first = 0, end = 1; first < columns; first = end++) {
      while (end < columns && levelAt(end) === levelAt(first)) end++;
      if (levelAt(first) > 0) paths[levelAt(first)] += outline(row, first, end);
    }
  }
  return paths.map((d, level) => ({ d, fill: levelColour(level), stroke: levelColour(level), width: 0.3 }));
}

/** The room that it needs at a plot's right edge. */
export const COLOUR_BAR_ROOM = 100;

export function colourBar({ top, bottom }: Pick<Area, "top" | "bottom">, floorDb: number): Shape[] {
  const [area, axis] = [{ left: PLOT_WIDTH - 44, right: PLOT_WIDTH - 30, top, bottom }, powerAxis(floorDb)];
  const frame = frameOf(area, axis, axis);
  const edge = (level: number): number => frame.y(floorDb * (1 - level / LEVELS));
  const steps = Array.from({ length: LEVELS }, (_, level) => ({
    d: box(area.left, edge(level + 1), area.right, edge(level)),
    fill: levelColour(level),
  }));
  return [...yGrid(frame, axis), ...steps, border(area), yTitle(area, axis.title)];
}
