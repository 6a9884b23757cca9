import { damaged } from "../../file-fault.ts";
import { decodeText, readText } from "../../text.ts";
import type { SignalFormat } from "../signal-file.ts";
import type { NamedArray } from "./array.ts";
import { contentsOf } from "./channels.ts";

const MAX_DEPTH = 4;

/** Lists of numbers in a JSON object, such as `{ "fs": 250, "beats_s": [0.66, 1.44] }`. */
export const json: SignalFormat = {
  recognises: (head) => /^\s*(\{\s*"|\[\s*-?[\d.]+\s*,)/.test(decodeText(head.subarray(0, 256))),
  read: (path) => contentsOf("JSON", { arrays: arraysIn(parse(readText(path)), "", 0), texts: new Map() }),
};

function parse(text: string): unknown {
  try {
    // Python writes NaN, which JSON does not have.
    return JSON.parse(text.replaceAll(/(?<=[[,:]\s{0,40})NaN\b/g, "null"));
  } catch {
    throw damaged("it is not valid JSON");
  }
}

function arraysIn(value: unknown, name: string, depth: number): NamedArray[] {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (items.every((item) => item === null || typeof item === "number"))
    return [{ name, shape: [items.length], isColumnMajor: false, real: items.map((item) => item ?? NaN) }];
  if (typeof value !== "object" || value === null || Array.isArray(value) || depth > MAX_DEPTH) return [];
  return Object.entries(value).flatMap(([key, field]) => arraysIn(field, name ? `${name}.${key}` : key, depth + 1));
}
