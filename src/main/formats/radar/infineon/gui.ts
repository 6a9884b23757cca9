import { basename } from "node:path";
import { UserError } from "#core/errors.ts";
import { FrameNumbers } from "../../ti/frame-numbers.ts";
import { surveyFrames, withLostFrames } from "../numbered-frames.ts";
import type { RadarFile } from "../radar-file.ts";
import { antennaRow, averageChirps, infineonRadar, POSITION2GO_RX_SPACING_MM, wavelengthM } from "./frames.ts";
import { type GuiRecording, readGuiRecording } from "./gui-files.ts";

const COUNTER_WRAP = 2 ** 16;
/** A step back that is this close to a whole wrap is the wrap, not a restart. */
const MAX_GAP_AT_WRAP = 1000;

/** The raw recordings of Infineon's Radar GUI: `.raw.txt` and `.raw.bin`. */
export function open(path: string): RadarFile {
  return radarFileOf(path, "Infineon Radar GUI recording", readGuiRecording(path));
}

export function radarFileOf(path: string, format: string, recording: GuiRecording): RadarFile {
  const name = basename(path);
  const { layout, sweep, framePeriodS, countsPerUnit } = recording.header;
  const isDoppler = sweep.endHz === sweep.startHz;
  const noRange =
    `${name} is a Doppler recording: its radar did not sweep, so it has no range, and nobody can be found or measured in it. ` +
    "Record in FMCW mode, with a board such as the Position2Go.";

  const numbers = new FrameNumbers<Float32Array>();
  let stored = 0;
  const { frames, warnings } = surveyFrames(
    name,
    numbered(recording, numbers, () => stored++),
    numbers,
  );
  if (frames === 0) throw new UserError(`${name} holds no whole frame. Record or copy it again.`);
  if (isDoppler) warnings.unshift(noRange);
  if (!numbers.restarted && stored > frames)
    warnings.push(`${name} has frames that are cut off or repeated. They are left out.`);

  const spacingMm = sweep.startHz < 25e9 ? POSITION2GO_RX_SPACING_MM : 500 * wavelengthM(sweep);
  const radar = infineonRadar(layout, sweep, antennaRow(layout.rx, spacingMm, sweep), 1 / framePeriodS);
  return {
    format: isDoppler ? `${format} (Doppler only)` : format,
    radars: [isDoppler ? { ...radar, rangeBinM: NaN } : radar],
    frames,
    paths: [path],
    facts: isDoppler
      ? { modulation: "Doppler" }
      : { modulation: "FMCW", antennaSpacing: `${spacingMm.toFixed(2)} mm, assumed` },
    simulated: false,
    warnings,
    snapshots() {
      if (isDoppler) throw new UserError(noRange);
      const countsOf = (values: Float32Array): Float32Array => values.map((value) => value * countsPerUnit);
      return withLostFrames(numbered(recording, new FrameNumbers()), (values) =>
        averageChirps(countsOf(values), layout),
      );
    },
  };
}

/** The whole frames, each with its index from 0. */
function* numbered(
  recording: GuiRecording,
  numbers: FrameNumbers<Float32Array>,
  onStored?: () => void,
): Generator<[number, Float32Array]> {
  let [last, wraps] = [0, 0];
  for (const { number, values } of recording.frames()) {
    onStored?.();
    if (!values) continue;
    if (last < COUNTER_WRAP && last - number > COUNTER_WRAP - MAX_GAP_AT_WRAP) wraps++;
    last = number;
    yield* numbers.push(number + wraps * COUNTER_WRAP, values);
    if (numbers.restarted) return;
  }
  yield* numbers.finish();
}
