import "./plots.css";
import { type JSX, useEffect, useLayoutEffect, useRef, useState } from "react";
import { type Theme, useTheme } from "./theme.ts";

/** A cleared canvas, measured in CSS pixels whatever the screen's density. */
export interface Surface {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
  theme: Theme;
}

interface CanvasProps {
  label: string;
  /** Called whenever it is a new function, and when the size or the theme changes. */
  draw: (surface: Surface) => void;
}

/** A canvas that fills its parent, which must have a size of its own. */
export function Canvas({ label, draw }: CanvasProps): JSX.Element {
  const theme = useTheme();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [{ width, height }, setSize] = useState({ width: 0, height: 0 });

  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: contentRect.width, height: contentRect.height }),
    );
    observer.observe(canvas.current!);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    if (width === 0 || height === 0) return;
    const element = canvas.current!;
    const context = element.getContext("2d")!;
    const [pixelsWide, pixelsHigh] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (element.width !== pixelsWide || element.height !== pixelsHigh) {
      Object.assign(element, { width: pixelsWide, height: pixelsHigh });
      // Only now: setting a font makes the browser work out the page's styles.
      context.font = theme.font;
    }
    context.save();
    context.clearRect(0, 0, pixelsWide, pixelsHigh);
    context.scale(devicePixelRatio, devicePixelRatio);
    draw({ context, width, height, theme });
    context.restore();
  }, [draw, width, height, theme]);

  return (
    <figure className="plot" aria-label={label}>
      <canvas ref={canvas} width={0} height={0} />
    </figure>
  );
}
