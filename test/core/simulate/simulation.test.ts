import { expect, test } from "vitest";
import { fft } from "#core/dsp/fft.ts";
import { phaseUnwrapper, wrapRad } from "#core/dsp/phase.ts";
import { argMax, mean, standardDeviation } from "#core/dsp/statistics.ts";
import type { Frame, Radar } from "#core/radar/radar.ts";
import { sceneRadars } from "#core/simulate/radar-presets.ts";
import { COUNTS_PER_STRENGTH } from "#core/simulate/receiver.ts";
import { simulate } from "#core/simulate/simulation.ts";
import { sceneSchema } from "#shared/scene.ts";

const quiet = (scene: object, radars?: Radar[]) => simulate(sceneSchema.parse({ snrDb: 120, ...scene }), radars);
const point = { rangeM: 1, extended: false };

/** One antenna's echo at a range, in units of strength, with its phase at the middle of the chirp. */
function echoAt(frame: Frame | null, { samples, rangeBinM }: Radar, rangeM: number, antenna = 0) {
  let [re, im] = [0, 0];
  for (let n = 0; n < samples; n++) {
    const rad = (-2 * Math.PI * (rangeM / rangeBinM) * (n - (samples - 1) / 2)) / samples;
    const [i, q] = frame!.subarray(2 * (antenna * samples + n));
    re += i * Math.cos(rad) - q * Math.sin(rad);
    im += i * Math.sin(rad) + q * Math.cos(rad);
  }
  return { size: Math.hypot(re, im) / samples / COUNTS_PER_STRENGTH, rad: Math.atan2(im, re) };
}

test("the presets have their papers' range bins and frame rates", () => {
  const [eder, mercuri, vignoli, alizadeh] = (["eder-mimo", "mercuri", "vignoli", "alizadeh"] as const).map((radar) =>
    sceneRadars({ radar }),
  );

  expect(eder[0]).toMatchObject({ rangeBinM: expect.closeTo(0.0428, 4), frameRateHz: 20, frameBytes: 256_000 });
  expect(mercuri[0]).toMatchObject({ rangeBinM: expect.closeTo(0.2, 3), frameRateHz: expect.closeTo(325.52, 2) });
  expect(vignoli.map(({ rangeBinM }) => rangeBinM)).toEqual([expect.closeTo(0.75, 2), expect.closeTo(0.75, 2)]);
  expect(alizadeh[0].wavelengthM).toBeCloseTo(0.299792458 / 79, 7);
});

test("a reflector gives the beat, the phase and the phase step along the antennas that its place calls for", () => {
  const simulation = quiet({ clutter: [{ rangeM: 1.5, azimuthDeg: 30, strength: 2 }] });
  const [[radar], [frame]] = [simulation.radars, simulation.snapshot(0)];

  const spectrum = fft(frame!.subarray(0, 400));

  // 2 · 1.5 m · 70 MHz/µs / c = 700 kHz, and a bin is 20 kHz.
  expect(argMax(Array.from({ length: 200 }, (_, k) => Math.hypot(spectrum[2 * k], spectrum[2 * k + 1])))).toBe(35);
  expect(echoAt(frame, radar, 1.5).size).toBeCloseTo(2, 4);
  expect(wrapRad(echoAt(frame, radar, 1.5).rad - (4 * Math.PI * 1.5) / radar.wavelengthM)).toBeCloseTo(0, 4);
  expect(wrapRad(echoAt(frame, radar, 1.5, 1).rad - echoAt(frame, radar, 1.5).rad)).toBeCloseTo(Math.PI / 2, 4);
});

test("the phase follows the true chest and body, and falls as they come nearer", () => {
  const simulation = quiet({ people: [{ ...point, swayMm: 2, fidgets: [{ startS: 3 }] }] });
  const [[radar], [person]] = [simulation.radars, simulation.people];
  const unwrap = phaseUnwrapper();

  const errorsMm = Array.from({ length: 160 }, (_, index) => {
    const rangeMm =
      (1000 * radar.wavelengthM * unwrap(echoAt(simulation.snapshot(index)[0], radar, 1).rad)) / (4 * Math.PI);
    return rangeMm + person.chestMm(index / 20) + person.bodyMm(index / 20);
  });

  expect(standardDeviation(errorsMm)).toBeLessThan(1e-4);
});

test("a snapshot is the same in any order, hours in, and differs with the seed", () => {
  const scene = { snrDb: 0, people: [{ rangeM: 1 }] };
  const [forwards, backwards] = [quiet(scene), quiet(scene)];

  const [early, late] = [forwards.snapshot(7), forwards.snapshot(600_000)];

  expect(backwards.snapshot(600_000)).toEqual(late);
  expect(backwards.snapshot(7)).toEqual(early);
  expect(quiet({ ...scene, seed: 2 }).snapshot(7)).not.toEqual(early);
});

test("the noise has the variance that the SNR and the averaged chirps leave, and is new in each frame", () => {
  const simulation = quiet({ snrDb: 10 });
  const frames = Array.from({ length: 20 }, (_, index) => [...simulation.snapshot(index)[0]!]);

  const variance = 2 * standardDeviation(frames.flat()) ** 2;
  const covariance =
    2 * mean(frames.slice(1).flatMap((frame, index) => frame.map((value, i) => value * frames[index][i])));

  expect(variance / (COUNTS_PER_STRENGTH ** 2 / 10 / 40)).toBeCloseTo(1, 1);
  expect(Math.abs(covariance / variance)).toBeLessThan(0.02);
});

test("a second radar sees the scene from its own place and heading", () => {
  const [first] = sceneRadars({ radar: "eder-mimo" });
  const second = { ...first, pose: { xM: 1, yM: 0, headingDeg: -15 } };

  const frame = quiet({ clutter: [{ rangeM: 1 }] }, [first, second]).snapshot(0)[1];

  // The reflector lies √2 m away at −45°, which is −30° from this radar's boresight.
  expect(echoAt(frame, second, Math.SQRT2).size).toBeCloseTo(1, 3);
  expect(wrapRad(echoAt(frame, second, Math.SQRT2, 1).rad - echoAt(frame, second, Math.SQRT2).rad)).toBeCloseTo(
    -Math.PI / 2,
    3,
  );
});

test("a wall echo may be stronger than the direct path", () => {
  const simulation = quiet({
    people: [{ ...point, strength: 1, wallEchoes: [{ extraRangeM: 2, relativeStrength: 1.5 }] }],
  });
  const [[radar], [frame]] = [simulation.radars, simulation.snapshot(0)];

  expect([1, 3].map((rangeM) => echoAt(frame, radar, rangeM).size)).toEqual([
    expect.closeTo(1, 1),
    expect.closeTo(1.5, 1),
  ]);
});

test("people arrive, shift and leave", () => {
  const simulation = quiet({
    people: [{ ...point, arrivesS: 10, leavesS: 50, moves: [{ startS: 30, rangeM: 2, azimuthDeg: 20 }] }],
  });
  const sizesAt = (timeS: number) =>
    [1, 2].map((rangeM) =>
      Math.round(10 * echoAt(simulation.snapshot(20 * timeS)[0], simulation.radars[0], rangeM).size),
    );

  expect([5, 20, 40, 60].map(sizesAt)).toEqual([
    [0, 0],
    [5, 0],
    [0, 5],
    [0, 0],
  ]);
  expect([5, 40].map((timeS) => simulation.people[0].positionAt(timeS))).toEqual([null, { rangeM: 2, azimuthDeg: 20 }]);
  expect(simulation.people[0].motion.map(({ startS }) => startS)).toEqual([7, 30, 50]);
});

test("on their side, a sleeper is narrower, reflects less and moves less than on their back", () => {
  const [back, side] = (["back", "side"] as const).map((posture) =>
    quiet({ people: [{ rangeM: 3, posture }] }).people[0].spotsAt(1),
  );

  expect(standardDeviation(side.map(({ xM }) => xM))).toBeLessThan(0.8 * standardDeviation(back.map(({ xM }) => xM)));
  expect(side[0].amplitude).toBeLessThan(0.6 * back[0].amplitude);
  expect(side[0].towardsM).toBeCloseTo(back[0].towardsM / 2, 9);
});

test("a fade takes people's echo off one antenna, counted across the radars", () => {
  const simulation = quiet({
    radar: "vignoli",
    people: [{ ...point, strength: 1 }],
    fades: [{ antenna: 3, depthDb: 20 }],
  });

  const sizes = simulation
    .snapshot(0)
    .flatMap((frame, r) => [0, 1].map((k) => echoAt(frame, simulation.radars[r], 1, k).size));

  expect(sizes).toEqual([1, 1, 0.1, 1].map((size) => expect.closeTo(size, 2)));
});

test("antenna errors have the spread that was asked for", () => {
  const radar = {
    ...sceneRadars({ radar: "alizadeh" })[0],
    antennas: Array.from({ length: 400 }, (_, x) => ({ x, y: 0 })),
  };
  const [frame] = quiet({ clutter: [{ rangeM: 1 }], antennaGainErrorDb: 2, antennaPhaseErrorDeg: 10 }, [
    radar,
  ]).snapshot(0);

  const echoes = radar.antennas.map((_, k) => echoAt(frame, radar, 1, k));

  expect(standardDeviation(echoes.map(({ size }) => 20 * Math.log10(size))) / 2).toBeCloseTo(1, 0.7);
  expect(standardDeviation(echoes.map(({ rad }) => wrapRad(rad - echoes[0].rad))) / (Math.PI / 18)).toBeCloseTo(1, 0.7);
});

test("frames are lost at random and in outages", () => {
  const lost = [
    ...quiet({ radar: "eder-siso", durationS: 30, lostFrameShare: 0.1, outages: [{ startS: 0, endS: 2 }] }).snapshots(),
  ].map(([frame]) => Number(frame === null));

  expect(mean(lost.slice(0, 200))).toBe(1);
  expect(Math.abs(mean(lost.slice(200)) - 0.1)).toBeLessThan(0.02);
});

test("a converter rounds and clips, and one channel leaves Q empty", () => {
  const clutter = [0, 1].map(() => ({ rangeM: 1, strength: 20 }));

  const [frame] = quiet({ clutter, adcBits: 8, inPhaseOnly: true }).snapshot(0);

  expect(frame!.every((value, i) => (i % 2 === 0 ? value % 256 === 0 : value === 0))).toBe(true);
  expect([Math.min(...frame!), Math.max(...frame!)]).toEqual([-32_768, 32_512]);
});

test("what the radar cannot show is left out, with a warning", () => {
  const simulation = quiet({ people: [{ rangeM: 9 }], fades: [{ antenna: 9 }] });

  expect(Math.max(...simulation.snapshot(0)[0]!.map(Math.abs))).toBeLessThan(0.01);
  expect(simulation.warnings).toEqual([
    "Person 1 is at 9 m, and this radar sees only to 8.6 m.",
    "The fade of antenna 9 does nothing: the last antenna is 8.",
  ]);
  expect(quiet({ clutter: [1, 2].map((rangeM) => ({ rangeM, strength: 20 })) }).warnings.join()).toMatch(/clip/);
  expect(quiet({ people: [point] }).warnings).toEqual([]);
});
