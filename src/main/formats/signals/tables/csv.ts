import { basename } from "node:path";
import { isText, readText } from "../../text.ts";
import type { Contents, SignalFormat } from "../signal-file.ts";
import { isNumber } from "./column-reader.ts";
import { tableContents } from "./columns.ts";
import { type Delimiter, delimiterOf, rowsOf } from "./delimited.ts";
import { readTable, type Table } from "./table.ts";
import { adaptToVendor } from "./vendors.ts";

const LEAST_VECTOR_CELLS = 20;

export function parseTable(text: string): Table {
  const delimiter = delimiterOf(text);
  if (isRowVector(text, delimiter))
    return parseTable(text.trim().replaceAll(delimiter === " " ? / +/g : delimiter, "\n"));
  // A last line without its end and its last cells was cut off, perhaps in the middle of a number.
  const lastLines = text.slice(-4096).split("\n").slice(-3);
  const [before, previous, last] = lastLines.map((line) => line.split(delimiter).length);
  const isCutOff =
    /^-?\d/.test(lastLines[2] ?? "") &&
    delimiter !== " " &&
    before === previous &&
    last < previous &&
    /\d$/.test(lastLines[1]);
  const whole = isCutOff ? text.slice(0, -lastLines[2].length) : text;
  const table = readTable(rowsOf(whole, delimiter), delimiter === ";" || delimiter === "\n" ? "," : null);
  if (isCutOff) table.warnings.push("seems to be cut off. Its last line is incomplete, and was left out.");
  return table;
}

/** One long line of numbers, as MATLAB saves a 1 × N signal. */
function isRowVector(text: string, delimiter: Delimiter): boolean {
  if (delimiter === "\n" || text.trim().includes("\n")) return false;
  const cells = text.trim().split(delimiter === " " ? / +/ : delimiter, LEAST_VECTOR_CELLS);
  return cells.length === LEAST_VECTOR_CELLS && cells.every((cell) => isNumber(cell.trim()));
}

/** A table's contents, with what its maker's habits add, and the file's name before each warning. */
export function contentsOfTable(format: string, table: Table, path: string): Contents {
  const contents = adaptToVendor(tableContents(format, table), table, path);
  return { ...contents, warnings: contents.warnings?.map((warning) => `${basename(path)} ${warning}`) ?? [] };
}

export const csv: SignalFormat = {
  recognises: isText,
  read: (path) => contentsOfTable("Text table", parseTable(readText(path)), path),
};
