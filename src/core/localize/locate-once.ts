import { UserError } from "../errors.ts";
import type { NumberSetting } from "../method.ts";
import { type Frame, type Position, type Radar, type Snapshot, frameLength } from "../radar/radar.ts";
import type { Stage } from "../signal.ts";
import { type LocalizerContext, type LocalizerOutput, tooFewFramesText } from "./localizer.ts";
import { type ChestReader, beamReader } from "./space/beam.ts";
import { inSeatingOrder } from "./space/peaks.ts";
import { type RangeCube, rangeCube } from "./space/range-cube.ts";

/** Fewer frames than this show no motion worth the name. */
const FEWEST_FRAMES = 8;
/** About 800 MB with their range bins: 60 s of 12 antennas and 256 samples at 180 frames a second. */
const MOST_HELD_VALUES = 2 ** 26;

export function holdSetting(defaultS: number): NumberSetting {
  return { label: "Time to locate over", unit: "s", default: defaultS, min: 1, max: 60 };
}

/** The first seconds of a recording, as the first radar delivered them. */
export interface Opening {
  cube: RangeCube;
  snapshots: readonly Snapshot[];
  endS: number;
}

export interface Located {
  position: Position;
  /** The plain beam at the position, unless the method has its own way. */
  read?: ChestReader;
}

/** For people who stay put: holds the first seconds, locates once, then reads every frame from the first on. */
export function locateOnce(
  { radars }: { radars: readonly Radar[] },
  output: LocalizerOutput,
  holdS: number,
  locate: (opening: Opening) => Located[],
): Stage<Snapshot> {
  const [radar] = radars;
  const wanted = Math.max(FEWEST_FRAMES, Math.round(holdS * radar.frameRateHz));
  if (wanted * frameLength(radar) > MOST_HELD_VALUES) {
    const longestS = Math.floor(MOST_HELD_VALUES / frameLength(radar) / radar.frameRateHz);
    throw new UserError(
      `${holdS} s of this radar's frames is too much to locate over. Set locateS to ${longestS} or less, or use auto.`,
    );
  }
  const held = new Map<number, Snapshot>();
  let readers: ChestReader[] | undefined;
  let count = 0;

  const emit = (index: number, snapshot: Snapshot): void =>
    readers?.forEach((read, i) => output.chest(i + 1, index, read(snapshot)));

  function settle(): void {
    const snapshots = [...held.values()];
    const frames = snapshots.map(([frame]) => frame as Frame);
    const endS = count / radar.frameRateHz;
    const found = locate({ cube: rangeCube(radar, frames, [...held.keys()]), snapshots, endS });
    const people = inSeatingOrder(found, ({ position }) => position);
    if (people.length === 0) {
      output.warn(`Nobody was found in the first ${endS.toFixed(0)} s, which is all that this localizer looks at.`);
    }
    people.forEach(({ position: { rangeM, azimuthDeg } }, i) => output.position(i + 1, 0, { rangeM, azimuthDeg }));
    readers = people.map(({ position, read }) => read ?? beamReader(radars, position));
    for (let index = 0; index < count; index++) emit(index, held.get(index) ?? []);
    held.clear();
  }

  return {
    push(snapshot) {
      const index = count++;
      if (readers) return emit(index, snapshot);
      if (snapshot[0]) held.set(index, snapshot);
      if (held.size === wanted) settle();
    },
    finish() {
      if (readers) return;
      if (held.size < FEWEST_FRAMES) {
        return output.warn(tooFewFramesText(held.size));
      }
      output.warn(
        `People were located from ${(held.size / radar.frameRateHz).toFixed(1)} s of frames, not ${holdS} s.`,
      );
      settle();
    },
  };
}

export const CHANNEL_SETTING = { label: "Channels used", default: "iq", choices: ["iq", "i"] } as const;

/** Runs a localizer on both channels, or as if the radars had sampled the I channel alone. */
export function onChannels<Values extends { channels: "iq" | "i" }>(
  context: LocalizerContext<Values>,
  start: (context: LocalizerContext<Values>) => Stage<Snapshot>,
): Stage<Snapshot> {
  if (context.settings.channels === "iq") return start(context);
  const stage = start({ ...context, radars: context.radars.map((radar) => ({ ...radar, complex: false })) });
  const inPhase = (frame: Frame): Frame => {
    const copy = frame.slice();
    for (let i = 1; i < copy.length; i += 2) copy[i] = 0;
    return copy;
  };
  return {
    push: (snapshot) => stage.push(snapshot.map((frame) => frame && inPhase(frame))),
    finish: () => stage.finish(),
  };
}
