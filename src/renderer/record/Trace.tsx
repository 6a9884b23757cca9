import type { JSX } from "react";
import { asEnvelope, coarsen } from "#core/reference/envelope.ts";
import type { Signal } from "#core/signal.ts";
import { Canvas, type Surface } from "../plots/Canvas.tsx";

interface Props {
  name: string;
  signal: Signal;
  /** The width of the plot, in time. */
  spanS: number;
  /** With it, the height of the plot is given beside the name. */
  scale?: { unit: string; leastExtent: number };
  colour?: string;
}

/** The last seconds of a live signal, the newest at the right, scaled to fit. */
export function Trace({ name, signal, spanS, scale, colour }: Props): JSX.Element {
  let [low, high] = [Infinity, -Infinity];
  for (const value of signal.samples) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  const extent = Math.max(high - low, scale?.leastExtent ?? 1e-9);

  const draw = ({ context, width, height, theme }: Surface): void => {
    const endS = signal.samples.length / signal.sampleRateHz;
    // An envelope has two points a pixel, so it pays only for a signal that has more.
    const steps = coarsen(
      asEnvelope(signal),
      { startS: 0, endS },
      signal.samples.length > 2 * width ? width : Infinity,
    );
    const yOf = (value: number): number => height / 2 - ((value - (low + high) / 2) / extent) * (height - 4);
    let isJoined = false;
    context.beginPath();
    steps.low.forEach((least, step) => {
      const x = width * (1 - (endS - steps.firstS - step * steps.stepS) / spanS);
      if (Number.isFinite(least)) context[isJoined ? "lineTo" : "moveTo"](x, yOf(least));
      if (steps.high[step] > least) context.lineTo(x, yOf(steps.high[step]));
      isJoined = Number.isFinite(least);
    });
    // Without a graphics card, a dense line that is wider than a pixel takes fifty times as long to draw.
    Object.assign(context, { strokeStyle: colour ?? theme.muted, lineWidth: colour ? 2 : 1, lineJoin: "bevel" });
    context.stroke();
  };

  return (
    <div className="trace">
      <small>
        {name}
        <span>
          {scale && high >= low && `${extent.toFixed(1)} ${scale.unit} × `}
          {spanS} s
        </span>
      </small>
      <Canvas label={`${name}, the last ${spanS} seconds`} draw={draw} />
    </div>
  );
}
