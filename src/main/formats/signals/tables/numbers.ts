export type DecimalMark = "." | ",";

const MISSING =
  /^(|-+|[–—?.]|[+-]?(nan|inf(inity)?)|na|n\/a|<na>|nat|null|none|nil|missing|#(n\/?[av]|[a-z/0]+[!?])|\\n)$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** "1,234" is a thousand and more to some, and a little over one to others. */
export const readsTwoWays = (cell: string): boolean => TWO_WAYS.test(cell);

/** The whole cell as a number, NaN if it is empty or says "none", and null if it is anything else. */
export function parseNumber(cell: string, decimal: DecimalMark): number | null {
  if (decimal === "." && PLAIN.test(cell)) return Number(cell);
  if (isMissing(cell)) return NaN;
  const text = cell
    .slice(0, 400)
    .normalize("NFKC")
    .replace(/^[−–]/, "-")

    .replaceAll(/(?<=\d)[ '’](?=\d{3}(\D|$))/g, "");
  for (const mark of [decimal, decimal === "." ? "," : "."] as const) {
    const plain = (GROUPED[mark].test(text) ? text.replaceAll(mark === "." ? "," : ".", "") : text).replace(mark, ".");
    if (PLAIN.test(plain)) return Number(plain);
  }
  return null;
}

/** The decimal mark that these cells prove; null if they prove none, or both. */
export function decimalMarkOf(cells: string[]): DecimalMark | null {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    const last = /[.,](?=[^.,]*$)/.exec(cell.slice(0, 400))?.[0] as DecimalMark | undefined;
    if (!last || readsTwoWays(cell) || isMissing(cell) || parseNumber(cell, ".") === null) continue;
    const isRepeated = cell.indexOf(last) !== cell.lastIndexOf(last);
    marks.add(isRepeated === (last === ",") ? "." : ",");
  }
  return marks.size === 1 ? [...marks][0] : null;
}

/** The decimal mark of a column such as "987, 1,024, 1,061", whose unmarked neighbours show that these are thousands. */
export function decimalMarkBySize(cells: string[]): DecimalMark | null {
  const filled = cells.filter((cell) => !isMissing(cell));
  const { true: marked = [], false: bare = [] } = Object.groupBy(filled, (cell) => `${readsTwoWays(cell)}`);
  const areHundreds = bare.length > 0 && bare.every((cell) => /^([1-9]\d\d|0)$/.test(cell)) && bare.some(Number);
  const mark = marked.at(0)?.at(-4);
  if (!areHundreds || !mark || !marked.every((cell) => cell[1] === mark)) return null;
  return mark === "," ? "." : ",";
}
