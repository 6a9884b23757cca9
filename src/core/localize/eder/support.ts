import { energy, inner, withoutMeans } from "../../dsp/complex.ts";
import { eigen, gram } from "../../dsp/hermitian.ts";
import { argMax, quantile } from "../../dsp/statistics.ts";
import { type Position, type Radar, distanceM } from "../../radar/radar.ts";
import { beamSeries, fitBeam } from "../echo/chest-beam.ts";
import { groupByMotion } from "../echo/ghosts.ts";
import { type Motion, motionOf } from "../echo/motion.ts";
import { sourcesAt } from "../echo/sources.ts";
import { verdictOn } from "../echo/verdict.ts";
import type { LocalizerContext, LocalizerOutput } from "../localizer.ts";
import { UNCALIBRATED_TEXT, antennaRow, looksUncalibrated, onRow, steering } from "../space/antenna-row.ts";
import { BODY_M, MOST_PEOPLE, type Peak, onePerBody, placeLabel, spillsFrom, withoutSpill } from "../space/peaks.ts";
import { type RangeCube, cubeNoise, slowed, tapered } from "../space/range-cube.ts";
import { regionOf } from "../space/region.ts";

/** A place where a sparse solution is not zero. */
export interface Cell extends Peak {
  bin: number;
}

export const SUPPORT_SETTINGS = {
  threshold: { label: "Weakest peak, as a share of the strongest", default: 0, min: 0, max: 1 },
  screening: { label: "Merge ghosts and drop fans", default: "on", choices: ["on", "off"] },
} as const;

export function screeningText(screening: "on" | "off"): string {
  return screening === "on" ? ", with cells of the same motion merged and vibrating objects dropped" : "";
}

const MOST_BARS = 12;

/**
 * The papers' regularization is tied to their amplitudes, so it is taken as a share of the largest correlation.
 * It never falls below twice that of the noise, or an empty room would be full of people.
 */
export function sparsityThreshold(correlations: readonly number[], share: number): number {
  const noise = correlations.length >= 16 ? quantile(correlations, 0.25) : 0;
  return Math.max(share * Math.max(...correlations), 2 * noise);
}

/** From the support of a sparse solution to people, with the evidence for their number. */
export function choosePeople(
  support: readonly Cell[],
  cube: RangeCube,
  context: LocalizerContext<{ threshold: number; screening: "on" | "off" }>,
  output: LocalizerOutput,
): Position[] {
  const { threshold, screening } = context.settings;
  const region = regionOf(context);
  const cells = support.filter((cell) => region.contains(cell));
  const strongest = Math.max(...cells.map(({ power }) => power));
  const passing = cells.filter(({ power }) => power >= threshold * strongest);
  const people = onePerBody(
    screening === "on" ? screened(passing, cube, context.radars[0]) : withoutSpill(passing, cube.binM),
  ).slice(0, context.people ?? MOST_PEOPLE);
  const row = antennaRow(context.radars[0]);
  const misfits = ({ bin }: Cell): boolean =>
    looksUncalibrated(row, eigen(gram(withoutMeans(tapered(cube).at(bin))))[0].vector);
  // Two people at one range make a mix that fits no direction either, so only someone alone there can tell.
  const alone = people.filter((one) =>
    people.every((other) => other === one || Math.abs(other.rangeM - one.rangeM) > BODY_M),
  );
  if (alone.length > 0 && alone.every(misfits)) output.warn(UNCALIBRATED_TEXT);
  const isPerson = (cell: Peak): boolean => people.some((person) => placeLabel(person) === placeLabel(cell));
  const others = onePerBody(cells).filter((cell) => !isPerson(cell));
  output.evidence({
    title: "Peaks of the sparse map",
    unit: "share of the strongest",
    threshold: threshold > 0 ? threshold : null,
    bars: [...people, ...others.slice(0, MOST_BARS)]
      .sort((a, b) => b.power - a.power)
      .map((cell) => ({ label: placeLabel(cell), value: cell.power / strongest, accepted: isPerson(cell) })),
  });
  return people;
}

/** Keeps one cell for each motion, and none for a fan. */
function screened(cells: readonly Cell[], plainCube: RangeCube, radar: Radar): Cell[] {
  const cube = tapered(slowed(plainCube));
  const row = antennaRow(radar);
  const noise = cubeNoise(cube, radar);
  const judged = [...Map.groupBy(cells, (cell) => cell.bin)].flatMap(([bin, inBin]) => {
    const { sources } = sourcesAt(cube, bin, row, noise);
    const motions: Motion[] = [];
    return inBin.flatMap((cell) => {
      const towards = steering(row.x, cell.azimuthDeg);
      const powers = sources.map(
        ({ signature }) => energy(inner(onRow(row, signature), towards)) / row.x.length ** 2 / cube.frameIndices.length,
      );
      const best = argMax(powers);
      // A cell that is only a sidelobe in range all but vanishes under the taper.
      if (!(powers[best] > (0.1 * cell.power) / plainCube.frameIndices.length)) return [];
      const mover = { ...cell, power: powers[best], echo: sources[best].echo };
      const motion = (motions[best] ??= motionOf(beamSeries(fitBeam([radar], [cube], mover, noise), [cube]), cube));
      return [{ ...mover, cell, motion, verdict: verdictOn(motion, radar.wavelengthM) }];
    });
  });
  // There is no second look, so a strong echo that is merely restless or blurred is given the benefit of the doubt.
  const strongest = Math.max(...judged.map(({ power }) => power));
  const fans = judged.filter(({ verdict }) => verdict === "vibration" || verdict === "still");
  const alive = judged.filter((echo) => {
    const beside = fans.filter((fan) => distanceM(fan, echo) < BODY_M);
    if (echo.verdict === "breathing") return beside.every(({ power }) => echo.power > 0.1 * power);
    const spokenFor = judged.some(
      (other) =>
        other.verdict === "breathing" &&
        Math.abs(other.rangeM - echo.rangeM) < BODY_M &&
        other.power > 0.25 * echo.power,
    );
    return !spokenFor && echo.power > 0.25 * strongest && beside.every(({ power }) => echo.power > power);
  });
  return groupByMotion(alive).map(
    ([direct, ...rest]) => (rest.find((echo) => spillsFrom(direct, echo, cube.binM)) ?? direct).cell,
  );
}
