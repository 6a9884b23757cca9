import { statfsSync } from "node:fs";
import { bytesText } from "#shared/text.ts";

export interface Setup {
  /** Removed after the row. */
  dir: string;
  /** Removed after the last row. */
  commonDir: string;
  /** Cuts the long rows to a fraction. A target that names a length is then not judged. */
  quick: boolean;
  /** Runs the live analysis through the night too, as an open Record screen does. */
  watched: boolean;
  liveMinutes: number;
}

export interface Figure {
  what: string;
  measured: string;
  target?: string;
  met?: boolean | undefined;
}

export interface Row {
  name: string;
  title: string;
  measure(setup: Setup): Promise<Figure[]>;
}

/** This computer lacks something that the row needs. */
export class Skipped extends Error {}

export function requireSpace(dir: string, bytes: number): void {
  const { bavail, bsize } = statfsSync(dir);
  if (bavail * bsize < 1.2 * bytes) throw new Skipped(`It needs ${bytesText(bytes)} in ${dir}. Set TMPDIR.`);
}

export async function secondsOf(work: () => unknown): Promise<number> {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

export const timeText = (s: number): string =>
  s < 0.2 ? `${Number((1000 * s).toPrecision(s < 0.1 ? 2 : 3))} ms` : `${s.toFixed(s < 10 ? 2 : 0)} s`;

export const memoryText = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;
