import { type Census, localizationScores } from "#core/evaluate/localization-scores.ts";
import type { SettingValues } from "#core/method.ts";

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

/** A row for each localizer, from its census of each trial. */
export function printCensuses(title: string, censuses: readonly (readonly [localizer: string, Census[]])[]): void {
  const rows = censuses.map(([localizer, trials]) => {
    const { found, missed, invented, rangeMaeM, azimuthMaeDeg } = localizationScores(trials);
    const right = trials.filter((census) => census.missed + census.invented === 0).length;
    return [
      localizer,
      `${right} of ${trials.length}`,
      `${found} of ${found + missed}`,
      invented,
      fixed(rangeMaeM),
      fixed(azimuthMaeDeg, 1),
    ];
  });
  printTable(
    title,
    ["Localizer", "Trials right", "People found", "Invented", "Range MAE (m)", "Azimuth MAE (°)"],
    rows,
  );
}

/** A method's name, with the settings that are not its defaults. */
export function titleOf(name: string, settings: SettingValues): string {
  return [name, ...Object.entries(settings).map(([setting, value]) => `${setting}=${value}`)].join(" ");
}
