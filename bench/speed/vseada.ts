import { beamReader } from "#core/localize/space/beam.ts";
import { simulate } from "#core/simulate/simulation.ts";
import { vseada as method } from "#core/vitals/vignoli/vseada.ts";
import { builtInScene } from "#shared/built-in-scenes.ts";
import { runEstimator } from "../../test/support/estimate.ts";
import { type Row, secondsOf, timeText } from "./support/row.ts";

export const vseada: Row = {
  name: "vseada",
  title: "VSEADA on the four antennas of Vignoli et al.",
  async measure() {
    const scene = builtInScene("breath-hold");
    const simulation = simulate(scene);
    const samples = Array.from(simulation.snapshots(), beamReader(simulation.radars, scene.people[0]));
    const { frameRateHz: sampleRateHz, wavelengthM } = simulation.radars[0];
    let blocks = 0;
    const totalS = await secondsOf(
      () => (blocks = runEstimator(method, samples, { sampleRateHz, wavelengthM }).estimates.length),
    );
    const blockS = totalS / blocks;
    return [
      { what: `One block, the mean of ${blocks}`, measured: timeText(blockS), target: "≤ 5 ms", met: blockS <= 0.005 },
    ];
  },
};
