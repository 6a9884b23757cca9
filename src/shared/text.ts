import type { Position } from "#core/radar/radar.ts";

/** A time or a length as 1:05, or as 2:01:05 from an hour on. */
export function clockText(timeS: number): string {
  const wholeS = Math.floor(Math.abs(timeS) + 1e-6);
  const [hours, minutes, seconds] = [Math.floor(wholeS / 3600), Math.floor(wholeS / 60) % 60, wholeS % 60];
  const two = (value: number): string => String(value).padStart(2, "0");
  const sign = timeS <= -1 ? "−" : "";
  return sign + (hours > 0 ? `${hours}:${two(minutes)}:${two(seconds)}` : `${minutes}:${two(seconds)}`);
}

/** With a true minus sign and never "−0", or a dash for no number. */
export function numberText(value: number | null | undefined, decimals: number = 1): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "–";
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) > 0 ? `−${digits}` : digits;
}

/** A share of 1 as "87%", or a dash for none. */
export function percentText(share: number | null | undefined, decimals: number = 0): string {
  return Number.isFinite(share) ? `${numberText(100 * share!, decimals)}%` : "–";
}

/** Whether a cell belongs in a column of numbers. */
export const isNumberText = (text: string): boolean => /^([-−+]?[\d.:]+%?|–|)$/.test(text);

export function positionText({ rangeM, azimuthDeg }: Position): string {
  return `${numberText(rangeM, 2)} m${azimuthDeg === null ? "" : `, ${numberText(azimuthDeg, 0)}°`}`;
}

/** "1 trial", "3 trials". */
export function countText(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

export function bytesText(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const value = bytes / 1000 ** power;
  return `${value.toFixed(power > 0 && value < 10 ? 1 : 0)} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

/** A fact's key in words: "boardFrom" becomes "Board from". */
export function keyText(key: string): string {
  const words = key.slice(1).replaceAll(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return (key[0].toUpperCase() + words).replace(/^Iq/, "I/Q").replace(/ hz$/, " (Hz)");
}
