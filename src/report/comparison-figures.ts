import { authorsOf } from "#core/citations.ts";
import { UserError } from "#core/errors.ts";
import type { LocalizerComparison, RateComparison } from "#core/evaluate/side-by-side.ts";
import { LOCALIZERS } from "#core/localize/index.ts";
import type { RangeTime } from "#core/localize/range-time.ts";
import type { Vital } from "#core/signal.ts";
import type { Figure } from "./document.ts";
import { evidencePlot } from "./plots/evidence.ts";
import { rangeTimePlot } from "./plots/range-time.ts";
import { ratesPlot } from "./plots/rates.ts";
import { type MapPanel, mapPanels } from "./plots/room.ts";
import { figure, RATE_NAMES } from "./sections/context.ts";

/** What one localizer made of a trial. */
export interface Located extends LocalizerComparison {
  localizer: string;
}

function headingOf(localizer: string): string {
  const { title, citation } = LOCALIZERS.find(({ name }) => name === localizer)!;
  return `${title} (${authorsOf(citation)})`;
}

export function mapsFigure(located: readonly Located[]): Figure {
  const panels = located.flatMap(({ localizer, map, found, taped }): MapPanel[] => {
    if (!map) return [];
    return [
      {
        title: headingOf(localizer),
        map,
        found: found.map(({ id, position }) => ({ id, ...position })),
        taped: taped.map(({ participant, position }) => ({ participant, ...position })),
      },
    ];
  });
  if (panels.length === 0) throw new UserError("There is no map to save. Choose a localizer that draws one.");
  return figure("maps", "Each localizer's map, with the people that it found.", mapPanels(panels));
}

export function evidenceFigure({ evidence, localizer }: Located): Figure {
  if (!evidence?.bars.length) throw new UserError("This localizer has no candidates to show. Choose another.");
  return figure(
    "count",
    `${evidence.title}; a filled bar was counted as a person.`,
    evidencePlot(evidence, headingOf(localizer)),
  );
}

export function rangeTimeFigure(picture: RangeTime, found: LocalizerComparison["found"]): Figure {
  if (picture.columns.length === 0) throw new UserError("The trial is too short to draw. Choose a longer one.");
  return figure("range-time", "The power of what moves, by range and time.", rangeTimePlot(picture, found));
}

export function ratesFigure({ timeS, people }: RateComparison, personId: number, vital: Vital): Figure {
  const person = people.find(({ id }) => id === personId);
  if (!person?.[vital].lines.length || timeS.length === 0)
    throw new UserError("There are no such rates to save. Choose other methods.");
  const heading = `${RATE_NAMES[vital]} of ${person.participant ?? `person ${personId}`}`;
  return figure(vital, `${heading} by each method.`, ratesPlot(vital, timeS, person[vital], heading));
}
