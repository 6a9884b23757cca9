import { readBytes } from "../../input.ts";
import { skimText } from "../../text.ts";

export const MOST_DUMP_BYTES = 2 ** 18;
export const DUMP_COUNTS_PER_UNIT = 4095;
/** 16 chirps of 64 samples, I and Q, on two receivers. */
const DUMP_VALUES = 4096;

/** A number on a line of its own, however a spreadsheet has dressed it. NaN for anything else. */
export function numberIn(text: string): number {
  const plain = Number(text);
  if (!Number.isNaN(plain)) return text.trim() === "" ? NaN : plain;
  // No number is this long, and trimming a long run of spaces by pattern takes its square in time.
  if (text.length > 100) return NaN;
  const bare = text.replace(/^[\s"';]+|[\s"',;]+$/g, "").replace(",", ".");
  return bare === "" ? NaN : Number(bare);
}

/** A Position2Go frame is told from any other column of numbers by its length, and by each being a 12-bit count over 4095. */
export function dumpedValues(path: string): Float32Array | null {
  const lines = skimText(readBytes(path, MOST_DUMP_BYTES))
    .split("\n")
    .filter((line) => /\w/.test(line));
  if (lines.length !== DUMP_VALUES) return null;
  const values = Float32Array.from(lines, numberIn);
  const isCount = (value: number): boolean => {
    const count = value * DUMP_COUNTS_PER_UNIT;
    return value >= 0 && value <= 1 && Math.abs(count - Math.round(count)) < 0.01;
  };
  return values.every(isCount) && !values.every(Number.isInteger) ? values : null;
}
