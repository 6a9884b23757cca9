import type { TaskStatus } from "#shared/contract/app.ts";
import { isNumberText } from "#shared/text.ts";

/** Results go to standard output: one JSON value with `--json`, else text for people. */
export function printResult(options: { json?: boolean }, value: unknown, toText: () => string): void {
  process.stdout.write(`${options.json ? JSON.stringify(value, null, 2) : printable(toText())}\n`);
}

/** Progress and warnings go to standard error. */
export function printNote(text: string): void {
  clearProgress();
  process.stderr.write(`${printable(text)}\n`);
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printNote(`Warning: ${warning}`);
}

/** Keeps one line up to date on a terminal, and writes nothing to a pipe. */
export function printProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${printable(text).slice(0, process.stderr.columns - 1)}`);
}

export const clearProgress = (): void => printProgress("");

export function printTasks(tasks: readonly TaskStatus[]): void {
  const describe = ({ title, progress }: TaskStatus): string =>
    progress === null ? `${title}…` : `${title}: ${Math.round(100 * progress)}%`;
  printProgress(tasks.map(describe).join("; "));
}

/** Columns that line up. Those of numbers are set to the right. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const columns = header.map((title, column) => ({
    width: rows.reduce((widest, row) => Math.max(widest, row[column].length), title.length),
    numeric: rows.every((row) => isNumberText(row[column])),
  }));
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, i) => (columns[i].numeric ? cell.padStart(columns[i].width) : cell.padEnd(columns[i].width)))
      .join("  ")
      .trimEnd();
  return [header, ...rows].map(line).join("\n");
}

/** Names come from files and users, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "�");
}
