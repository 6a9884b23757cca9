import { ticks } from "#report/plots/axes.ts";
import { numberText } from "#shared/text.ts";
import type { Range, Scale } from "./drawing.ts";

const [MOST_TICK_LETTERS, LEAST_TICK_PX] = [6, 14];

/** What a track's heights mean. */
export interface ValueAxis {
  range: Range;
  y: Scale;
}

/** The axis of a line that is drawn upside down, with the other sign, so that its numbers still rise upwards. */
export function negated({ range: [low, high], y }: ValueAxis): ValueAxis {
  return { range: [-high, -low], y: (value) => y(-value) };
}

/** A few round values of an axis, as far apart as their text needs. */
function valueTicks({ range: [low, high], y }: ValueAxis, height: number): { text: string; y: number }[] {
  const isRoomy = ([first, second]: number[]): boolean => !(Math.abs(y(second) - y(first)) < LEAST_TICK_PX);
  const round = [8, 6, 4, 3, 2].map((most) => ticks(low, high, most)).find(isRoomy) ?? [];
  const step = round.length > 1 ? round[1] - round[0] : high - low;
  const values = round.filter((value) => y(value) > 6 && y(value) < height - 6);
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  // Raw counts and volts have too many digits for the margin, and no size that matters.
  const texts = values.map((value) => numberText(value, decimals));
  return texts.some(({ length }) => length > MOST_TICK_LETTERS)
    ? []
    : texts.map((text, i) => ({ text, y: y(values[i]) }));
}

/** Writes an axis into a track's margin. What is already right stays, so that a pan need not lay it out again. */
export function writeAxis(margin: HTMLElement, axis: ValueAxis | void, height: number): void {
  const shown = axis ? valueTicks(axis, height) : [];
  while (margin.childElementCount > shown.length) margin.lastElementChild!.remove();
  shown.forEach(({ text, y }, i) => {
    const tick = (margin.children[i] ?? margin.appendChild(document.createElement("span"))) as HTMLElement;
    if (tick.textContent !== text) tick.textContent = text;
    tick.style.top = `${Math.round(y)}px`;
  });
}
