import { median } from "#core/dsp/statistics.ts";
import { antennaRow } from "#core/localize/space/antenna-row.ts";
import { raluJsr as method, recoverMap } from "#core/localize/eder/ralu-jsr.ts";
import { rangeCube } from "#core/localize/space/range-cube.ts";
import { binsOf } from "#core/localize/space/region.ts";
import { openRadarFile } from "#main/formats/radar/index.ts";
import { literalBaseline } from "./support/against-baseline.ts";
import { threePeopleCapture } from "./support/capture.ts";
import { type Row, secondsOf, timeText } from "./support/row.ts";

/** The baseline's: five seconds, and the nearer half of the ranges. */
const [FRAMES, BINS] = [100, binsOf({ firstBin: 0, lastBin: 99 })];

export const raluJsr: Row = {
  name: "ralu-jsr",
  title: "RaLU-JSR alone, from frames to map: 1000 iterations",
  async measure(setup) {
    const capture = await threePeopleCapture(setup.commonDir);
    const literal = await literalBaseline(capture, setup);
    const file = await openRadarFile(capture);
    const [radar] = file.radars;
    const frames = [...Iterator.from(file.snapshots()).take(FRAMES)].map(([frame]) => frame!);
    const settings = { gamma: method.settings.gamma.default, iterations: 1000 };
    const locate = (): unknown =>
      recoverMap(rangeCube(radar, frames, [...frames.keys()]), BINS, antennaRow(radar), settings);
    const seconds = [];
    for (let round = 0; round < 8; round++) seconds.push(await secondsOf(locate));
    const [firstS, laterS] = [seconds[0], median(seconds.slice(1))];
    const text = (s: number): string => `${timeText(s)}, 1/${Math.round(literal.seconds / s)} of the literal`;
    return [
      {
        what: "Chestwave",
        measured: text(laterS),
        target: "≤ 1/500",
        met: setup.quick ? undefined : laterS <= literal.seconds / 500,
      },
      { what: "Its first run, with compiling", measured: text(firstS) },
      { what: literal.what, measured: timeText(literal.seconds) },
    ];
  },
};
