export const fixed = (value: number | null, digits: number = 2): string =>
  value === null || Number.isNaN(value) ? "–" : value.toFixed(digits);

export const percent = (share: number | null): string => (share === null ? "–" : `${(100 * share).toFixed(1)}%`);

/** As Markdown, so that it can go into the docs as it is. */
export function printTable(
  title: string,
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  const rule = line(widths.map((width) => "-".repeat(width)));
  console.log(["", title, "", line(cells[0]), rule, ...cells.slice(1).map(line)].join("\n"));
}
