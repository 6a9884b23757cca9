import { NPY_MAGIC } from "../../signatures.ts";
import { type Exported, isTextList } from "./array.ts";

/** An array that `numpy.load` opens without pickles. */
export function encodeNpy(value: Exported[string]): Buffer {
  const shape = typeof value === "object" ? `(${value.length},)` : "()";
  if (typeof value !== "string" && !isTextList(value))
    return npyBytes("<f8", shape, new Float64Array(typeof value === "number" ? [value] : value));
  const texts = [value].flat().map((text) => Array.from(text, (character) => character.codePointAt(0)!));
  const width = texts.reduce((most, text) => Math.max(most, text.length), 1);
  const codes = new Uint32Array(width * texts.length);
  texts.forEach((text, index) => codes.set(text, width * index));
  return npyBytes(`<U${width}`, shape, codes);
}

function npyBytes(type: string, shape: string, data: Float64Array | Uint32Array): Buffer {
  return Buffer.concat([npyHead(type, shape), Buffer.from(data.buffer)]);
}

/** All that comes before an array's data. */
export function npyHead(type: string, shape: string): Buffer {
  // 118 characters put the data at byte 128, aligned as NumPy likes it.
  const header = `${`{'descr': '${type}', 'fortran_order': False, 'shape': ${shape}, }`.padEnd(117)}\n`;
  const preamble = `${NPY_MAGIC}\u0001\0${String.fromCharCode(header.length)}\0`;
  return Buffer.from(preamble + header, "latin1");
}
