import { CDF_ERRORS_BPM } from "#core/evaluate/summary.ts";
import type { Drawing, Shape } from "../document.ts";
import { percent } from "../format.ts";
import { axesShapes, type Axis, AXIS_ROOM, type Frame, frameOf, smallMultiples } from "./axes.ts";
import { fitted, label, MUTED_INK, PLOT_WIDTH, type Point, polyline, RULE, segment } from "./ink.ts";
import type { MethodStyle } from "./method-style.ts";

export interface Curve {
  name: string;
  style: MethodStyle;
  coverage: number | null;
  /** A share at each of `CDF_ERRORS_BPM`. */
  shares: readonly number[];
}

const LABEL_PITCH = 15;
const MARKER_EVERY = 25;
/** It runs past 100, so that a curve which gets there is not hidden by the frame. */
const SHARE_AXIS: Axis = { title: "Windows within that error (%)", min: 0, max: 104 };

const errorAxis = (title: string): Axis => ({ title, min: 0, max: CDF_ERRORS_BPM[CDF_ERRORS_BPM.length - 1] });

const pointsOf = (frame: Frame, { shares }: Curve): Point[] =>
  shares.map((share, i) => [frame.x(CDF_ERRORS_BPM[i]), frame.y(100 * share)]);

export function cdfPanels(curves: readonly Curve[], errorTitle: string): Drawing {
  const panels = curves.map((curve) => ({
    title: curve.name,
    coverage: curve.coverage,
    subtitle: `${percent(curve.shares[curve.shares.length - 1])}% within ${errorAxis("").max}`,
    draw: (frame: Frame): Shape[] => [
      {
        d: curves.map((other) => polyline(pointsOf(frame, other).filter((_, i) => i % 2 === 0))).join(""),
        stroke: RULE,
        width: 0.8,
      },
      { d: polyline(pointsOf(frame, curve)), stroke: curve.style.colour, width: 2 },
    ],
  }));
  return smallMultiples(panels, errorAxis(errorTitle), SHARE_AXIS, () => 84);
}

/** Each curve is named at its own end, so nobody has to match colours against a legend. */
export function cdfPlot(curves: readonly Curve[], errorTitle: string): Drawing {
  const [x, y] = [errorAxis(errorTitle), SHARE_AXIS];
  const height = Math.max(220, 19 * curves.length);
  const frame = frameOf({ left: AXIS_ROOM.left, top: 10, right: PLOT_WIDTH - 190, bottom: 10 + height }, x, y);
  const lines = curves.map((curve) => {
    const points = pointsOf(frame, curve);
    return { ...curve, points, endY: points[points.length - 1][1] };
  });
  const stroke = (d: string, { colour, dash }: MethodStyle): Shape => ({ d, stroke: colour, dash, width: 1.4 });

  const drawn = lines.flatMap(({ points, style }, c) => {
    const offset = Math.floor(((c + 0.5) * MARKER_EVERY) / curves.length);
    const marked = points.filter((_, i) => i > 2 && i % MARKER_EVERY === offset);
    return [stroke(polyline(points), style), ...marked.map((point) => style.marker(...point))];
  });
  const ordered = lines.toSorted((a, b) => a.endY - b.endY);
  const places = spreadApart(
    ordered.map((line) => line.endY),
    frame.bottom,
  );
  const names = ordered.flatMap(({ name, style, endY }, i) => [
    { d: segment(frame.right + 1, endY, frame.right + 24, places[i]), stroke: MUTED_INK, width: 0.4 },
    stroke(segment(frame.right + 27, places[i], frame.right + 63, places[i]), style),
    style.marker(frame.right + 45, places[i]),
    label(fitted(name, 120), frame.right + 68, places[i] + 4),
  ]);
  return {
    width: PLOT_WIDTH,
    height: frame.bottom + AXIS_ROOM.bottom,
    shapes: [...axesShapes(frame, x, y), ...drawn, ...names],
  };
}

/** Moves ascending places down until they are clear of each other, then back up above `lowest`. */
function spreadApart(wanted: readonly number[], lowest: number): number[] {
  const places = [...wanted];
  for (let i = 1; i < places.length; i++) places[i] = Math.max(places[i], places[i - 1] + LABEL_PITCH);
  return places.map((place, i) => Math.min(place, lowest - (places.length - 1 - i) * LABEL_PITCH));
}
