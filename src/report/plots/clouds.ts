import type { Moment, Shape } from "../document.ts";
import type { Frame } from "./axes.ts";
import { dots, type Point } from "./ink.ts";

/** Some points from one trial. One with a NaN is not drawn. */
export interface Cloud {
  x: Float64Array;
  y: Float64Array;
  error: Float64Array;
  describe: (index: number) => { moment: Moment; hint: string };
}

const MOST_DOTS = 4000;
/** So few are drawn larger, or they would be missed. */
const FEW_DOTS = 40;
const MOST_LINKS = 150;

/**
 * Of the points that would print on one spot only the worst is drawn, so a million windows make a small plot that
 * hides no outlier. Those at least `outlierError` off can be clicked.
 */
export function cloudShapes(frame: Frame, clouds: readonly Cloud[], colour: string, outlierError: number): Shape[] {
  const spot = Math.max(1.5, Math.sqrt(((frame.right - frame.left) * (frame.bottom - frame.top)) / MOST_DOTS) / 1.5);
  const worst = new Map<number, { point: Point; size: number; cloud: Cloud; index: number }>();
  for (const cloud of clouds) {
    for (let index = 0; index < cloud.error.length; index++) {
      const size = Math.abs(cloud.error[index]);
      if (Number.isNaN(size)) continue;
      const [x, y] = [frame.x(cloud.x[index]), frame.y(cloud.y[index])];
      const key = Math.round(x / spot) * 0x10000 + Math.round(y / spot);
      if (size > (worst.get(key)?.size ?? -1)) worst.set(key, { point: [x, y], size, cloud, index });
    }
  }
  const shown = [...worst.values()].sort((a, b) => a.size - b.size);
  const outliers = shown.filter(({ size }) => size >= outlierError).slice(-MOST_LINKS);
  return [
    dots(
      shown.map(({ point }) => point),
      colour,
      Math.max(shown.length < FEW_DOTS ? 3.2 : 2.2, spot),
    ),
    ...outliers.map(({ point: [x, y], cloud, index }) => ({ x, y, ...cloud.describe(index) })),
  ];
}
