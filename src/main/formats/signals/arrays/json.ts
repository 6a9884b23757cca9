import { parse, type ParseError } from "jsonc-parser";
import { damaged } from "../../file-fault.ts";
import { readText, skimText } from "../../text.ts";
import type { SignalFormat } from "../signal-file.ts";
import { parseNumber } from "../tables/numbers.ts";
import type { NamedArray } from "./array.ts";
import { contentsOf } from "./channels.ts";

const MAX_DEPTH = 4;
const MAX_FIELDS = 256;
const OPENING = /^\s*((\/\/|```)[^\n]*\n\s*)*((\[\s*)?\{\s*"|\[\s*(\[\s*)?(-?\d[\d.e+-]*|null|NaN)\s*,)/;

/** Lists of numbers, such as `{ "fs": 250, "beats_s": [0.66, 1.44] }`, or a table as a list of its rows. */
export const json: SignalFormat = {
  recognises: (head) => OPENING.test(skimText(head.subarray(0, 1024))),
  read: (path) => contentsOf("JSON", { arrays: arraysIn(valueOf(readText(path)), "", 0), texts: new Map() }),
};

function valueOf(text: string): unknown {
  // Python writes NaN and Infinity, which JSON does not have.
  const strict = text.replaceAll(/(?<=[[,:]\s{0,40})(NaN|-?Infinity)\b/g, "null");
  try {
    return JSON.parse(strict);
  } catch {
    // Far slower, but it takes comments and a comma too many.
    const errors: ParseError[] = [];
    const value: unknown = parse(strict, errors, { allowTrailingComma: true });
    if (errors.length > 0) throw damaged("it is not valid JSON");
    return value;
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Null unless each is a number, as such or in quotes, or is missing. */
function numbersIn(items: unknown[]): number[] | null {
  const numbers = items.map((item) =>
    typeof item === "number"
      ? item
      : typeof item === "string"
        ? parseNumber(item, ".")
        : item === null || item === undefined
          ? NaN
          : null,
  );
  return numbers.every((number) => number !== null) ? numbers : null;
}

function arraysIn(value: unknown, name: string, depth: number): NamedArray[] {
  if (depth > MAX_DEPTH) return [];
  const inner = (key: string, field: unknown): NamedArray[] =>
    arraysIn(field, name ? `${name}.${key}` : key, depth + 1);
  if (isRecord(value)) {
    // pandas writes a column as an object of its row numbers.
    const isColumn = Object.keys(value).every((key, row) => key === String(row));
    return isColumn
      ? arraysIn(Object.values(value), name, depth + 1)
      : Object.entries(value).flatMap(([key, field]) => inner(key, field));
  }
  const items: unknown[] = Array.isArray(value) ? value : [value];
  const [first] = items;
  if (isRecord(first)) {
    const keys = new Set(items.slice(0, 1000).filter(isRecord).flatMap(Object.keys));
    const column = (key: string): unknown[] => items.map((row) => (isRecord(row) ? row[key] : null));
    return keys.size > MAX_FIELDS ? [] : [...keys].flatMap((key) => inner(key, column(key)));
  }
  const isMatrix = Array.isArray(first) && items.every((row) => Array.isArray(row) && row.length === first.length);
  const real = numbersIn(isMatrix ? items.flat() : items);
  return real
    ? [{ name, shape: isMatrix ? [items.length, first.length] : [items.length], isColumnMajor: false, real }]
    : [];
}
