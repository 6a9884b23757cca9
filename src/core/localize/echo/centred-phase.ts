import { type Circle, circleError } from "../../dsp/circle.ts";
import { type Complex, energy, withoutMean } from "../../dsp/complex.ts";
import type { Stage } from "../../signal.ts";
import type { ChestSample } from "../../vitals/chest.ts";
import { echoCircle, unwrapStep } from "./motion.ts";

/** A gap up to this long is shorter than a heartbeat's upstroke and fall, and is interpolated. */
const LONGEST_BRIDGE_S = 0.25;

/** Turns points about the origin into chest samples, one for each frame, and bridges short gaps. */
export interface PhaseFollower {
  push(point: Complex, antennas?: Float32Array): void;
  lose(): void;
  /** The last point, as a new centre or new weights see it, so that the change leaves no step in the phase. */
  rebase(lastPoint: Complex): void;
  /** Gives up on the gap that is open, if one is. */
  flush(): void;
}

export function phaseFollower(sampleRateHz: number, emit: (sample: ChestSample) => void): PhaseFollower {
  const longestBridge = Math.floor(LONGEST_BRIDGE_S * sampleRateHz);
  let angleRad: number | undefined;
  let [phaseRad, radPerFrame, lost, owed] = [0, 0, 0, 0];

  const echo = (rad: number, size: number, antennas?: Float32Array): ChestSample => ({
    phaseRad: rad,
    iq: [size * Math.cos(rad), size * Math.sin(rad)],
    ...(antennas && { antennas }),
  });
  const flush = (): void => {
    for (; owed > 0; owed--) emit("data-lost");
  };

  return {
    push([re, im], antennas) {
      const [nextRad, size] = [Math.atan2(im, re), Math.sqrt(re * re + im * im)];
      const steps = lost + 1;
      const turnRad = angleRad === undefined ? nextRad : unwrapStep(nextRad - angleRad, radPerFrame, steps);
      for (let step = steps - owed; step < steps; step++) {
        emit(
          echo(
            phaseRad + (turnRad * step) / steps,
            size,
            antennas?.map(() => NaN),
          ),
        );
      }
      radPerFrame = angleRad === undefined ? 0 : turnRad / steps;
      [angleRad, lost, owed] = [nextRad, 0, 0];
      emit(echo((phaseRad += turnRad), size, antennas));
    },
    lose() {
      owed++;
      if (++lost > longestBridge || angleRad === undefined) flush();
    },
    rebase([re, im]) {
      if (angleRad !== undefined) angleRad = Math.atan2(im, re);
    },
    flush,
  };
}

/** Long enough for a few breaths, and for the slowest one twice. */
const FIT_WINDOW_S = 30;
const REFIT_S = 2;

/**
 * The phase of an I/Q signal about its static offset: the centre of the circle that the samples turn on.
 * It holds the first `holdS` to find that centre, and then follows it without delay. A lost sample is null.
 */
export function centredPhase(
  sampleRateHz: number,
  emit: (sample: ChestSample) => void,
  holdS: number = FIT_WINDOW_S,
): Stage<Complex | null> {
  const follower = phaseFollower(sampleRateHz, emit);
  const window = new Float64Array(2 * Math.ceil(FIT_WINDOW_S * sampleRateHz));
  const held: (Complex | null)[] = [];
  let circle: Circle | undefined;
  let last: Complex = [0, 0];
  let count = 0;

  const recent = (): Float64Array => window.subarray(0, 2 * count);
  const centred = ([re, im]: Complex): Complex => [re - circle!.centre[0], im - circle!.centre[1]];
  const pass = (point: Complex | null): void => (point ? follower.push(centred((last = point))) : follower.lose());

  function release(): void {
    circle = echoCircle(recent());
    held.splice(0).forEach(pass);
  }

  return {
    push(point) {
      if (point) window.set(point, (2 * count++) % window.length);
      if (count === 0) return follower.lose();
      if (!circle) return held.push(point) >= holdS * sampleRateHz ? release() : undefined;
      if (point && count % Math.ceil(REFIT_S * sampleRateHz) === 0) {
        circle = betterCircle(circle, recent());
        follower.rebase(centred(last));
      }
      pass(point);
    },
    finish() {
      if (!circle && count > 0) release();
      follower.flush();
    },
  };
}

/** A held breath leaves a short arc or a blot, which says nothing of the centre. Only a wide, clean arc moves it. */
function betterCircle(old: Circle, points: Float64Array): Circle {
  const fresh = echoCircle(points);
  const [error, spread] = [circleError(fresh, points), (2 * energy(withoutMean(points))) / points.length];
  const telling = spread > 0.1 * fresh.radius ** 2 && error < 0.1 * spread;
  return telling && error < 0.5 * circleError(old, points) ? fresh : old;
}
