import { describe, expect, test } from "vitest";
import { argMax, mean } from "#core/dsp/statistics.ts";
import { seededRandom } from "#core/dsp/random.ts";
import { auto, autoLive } from "#core/vitals/auto/auto.ts";
import { runEstimator } from "../../../support/estimate.ts";
import { answers, AT_77_GHZ, type Chest, chest, shareRight } from "./chests.ts";

describe.each([auto, autoLive])("$name", (estimator) => {
  const run = (person: Chest, options = {}) => runEstimator(estimator, person.phaseRad, { ...AT_77_GHZ, ...options });
  const expectRight = (person: Chest, toleranceBpm = 1, least = 0.95): void => {
    const { estimates } = run(person);
    expect(shareRight(estimates, person, "rr", toleranceBpm)).toBeGreaterThanOrEqual(least);
    expect(shareRight(estimates, person, "hr", toleranceBpm)).toBeGreaterThanOrEqual(least);
  };

  test.each([
    [4.2, 40],
    [12, 41],
    [8, 180],
    [45, 110],
    [44, 178],
    [35, 58],
  ])("reads %d breaths and %d beats a minute", (rr, hr) => expectRight(chest({ rr, hr, scatter: 0.015 })));

  test("follows a ramp in both rates", () => {
    expectRight(chest({ rr: (timeS) => 8 + timeS / 4, hr: (timeS) => 60 + 0.7 * timeS, durationS: 90 }), 2);
  });

  test("is right again one window after both rates leap", () => {
    const person = chest({ rr: (t) => (t < 40 ? 12 : 26), hr: (t) => (t < 40 ? 60 : 105), durationS: 100 });
    const later = run(person).estimates.filter(({ timeS }) => timeS > 73);
    expect(shareRight(later, person, "rr")).toBe(1);
    expect(shareRight(later, person, "hr")).toBe(1);
  });

  test("is not fooled by harmonics of the breathing that are larger than the heartbeat", () => {
    expectRight(chest({ rr: 18, hr: 81, breathMm: [1.5, 0.45, 0.22, 0.12, 0.06], beatMm: [0.05] }));
  });

  test("reads a heart that beats exactly five times a breath", () => {
    expectRight(chest({ rr: 15, hr: 75, scatter: 0 }));
  });

  test.each([18, 20])("reads a heart that beats exactly four times in each of %d breaths, not its double", (rr) => {
    expectRight(chest({ rr, hr: 4 * rr, scatter: 0, breathMm: [1.5, 0.375], beatMm: [0.1, 0.04] }));
  });

  test.each([
    [15, [1.5, 0.25], [0.1, 0.04]],
    [26, [1.5, 0.375, 0.1], [0.05, 0.04]],
    [20, [2, 0.6, 0.2, 0.05], [0.07, 0.025, 0.01]],
  ])("gives no multiple of a heart that beats exactly three times in each of %d breaths", (rr, breathMm, beatMm) => {
    const { estimates } = run(chest({ rr, hr: 3 * rr, scatter: 0, breathMm, beatMm, durationS: 40 }));
    expect(estimates.filter(({ hr }) => hr.bpm !== null && Math.abs(hr.bpm - 3 * rr) > 1)).toEqual([]);
  });

  test("reads a heart that beats exactly six times a breath, by its own second harmonic", () => {
    expectRight(chest({ rr: 15, hr: 90, scatter: 0, breathMm: [1.5, 0.375, 0.1], durationS: 40 }));
  });

  test.each([50, 66, 85])("reads %d beats a minute when the second harmonic is the stronger", (hr) => {
    expectRight(chest({ hr, beatMm: [0.04, 0.08] }));
  });

  test("counts one breath, not two, when each has a shoulder", () => {
    expectRight(chest({ rr: 10, breathMm: [1.5, 0.75] }));
  });

  test("counts the beats of a heart that swings by a fifth with each slow breath", () => {
    expectRight(chest({ rr: 7, hr: 68, swing: 0.2, scatter: 0.015 }), 2, 0.9);
  });

  test("rides through fidgets and sway, and says when the fidgets were", () => {
    const startsS = [35, 62];
    const fidgetMm = (sinceS: number): number =>
      sinceS > 0 && sinceS < 2 ? 4 * Math.sin((Math.PI * sinceS) / 2) * Math.sin(7 * sinceS) : 0;
    const extraMm = (timeS: number): number =>
      Math.sin(0.15 * timeS) + fidgetMm(timeS - startsS[0]) + fidgetMm(timeS - startsS[1]);
    const person = chest({ durationS: 90, extraMm });
    expectRight(person, 2, 0.9);
    const middlesS = run(person).motion.map(({ startS, endS }) => (startS + endS) / 2);
    expect(middlesS).toEqual(startsS.map((startS) => expect.closeTo(startS + 1, 0)));
  });

  test("sees no motion in someone who sits still and has a faint heartbeat", () => {
    expect(run(chest({ rr: 20, beatMm: [0.02], durationS: 90 })).motion).toEqual([]);
  });

  test.each([8, 12.9, 50, 250])("reads both rates at %d frames a second", (sampleRateHz) => {
    const person = chest({ sampleRateHz });
    const { estimates } = run(person, { sampleRateHz });
    expect(shareRight(estimates, person, "rr")).toBe(1);
    expect(shareRight(estimates, person, "hr")).toBe(1);
  });

  test.each([2, 5])("gives breathing alone at %d frames a second, and says why", (sampleRateHz) => {
    const person = chest({ sampleRateHz });
    const { estimates, warnings } = run(person, { sampleRateHz });
    expect(shareRight(estimates, person, "rr")).toBe(1);
    expect(answers(estimates, "hr")).toEqual(["not-applicable"]);
    expect(warnings).toEqual([expect.stringContaining("needs 6 frames/s")]);
  });

  test.each([5, 15, 120])("works with a window of %d s", (windowS) => {
    const person = chest({ durationS: windowS + 30 });
    const estimates = run(person, { windowS }).estimates.filter(({ timeS }) => timeS >= 15);
    expect(shareRight(estimates, person, "hr", 3, windowS)).toBeGreaterThan(0.95);
    for (const { rr } of estimates) expect(Math.abs(rr.bpm! - 14)).toBeLessThan(1.5);
  });

  test.each([-1, 0.05, 30])("gives the same rates for an unknown radar's phase, %d times as large", (gain) => {
    const person = chest();
    const scaled = person.phaseRad.map((rad) => gain * rad + 1000);
    const { estimates } = runEstimator(estimator, scaled, { sampleRateHz: 20 });
    expect(shareRight(estimates, person, "rr")).toBe(1);
    expect(shareRight(estimates, person, "hr")).toBe(1);
  });

  test("is surer of a clean heartbeat than of a noisy one", () => {
    const random = seededRandom(5);
    const confidence = (noiseMm: number): number => {
      const { estimates } = run(chest({ extraMm: () => noiseMm * random.normal() }));
      return mean(estimates.map(({ hr }) => (hr.bpm === null ? 0 : hr.confidence!)));
    };
    expect(confidence(0)).toBeGreaterThan(0.95);
    expect(confidence(0)).toBeLessThanOrEqual(1);
    expect(confidence(0.2)).toBeLessThan(0.75);
  });

  test("draws a probability over heart rate that peaks at the true one", () => {
    const { details } = run(chest({ hr: 132 }));
    expect(details).toHaveLength(31);
    for (const { firstRow, rowStep, values } of details) {
      expect(Math.abs(firstRow + rowStep * argMax(values) - 132)).toBeLessThan(5);
      expect(values.reduce((total, chance) => total + chance)).toBeCloseTo(1, 1);
    }
  });
});

test.each([
  [autoLive, 0],
  [auto, 35],
])("$0.name is untouched by what comes more than $1 s after a window", (estimator, aheadS) => {
  const cutS = 80;
  const one = chest({ durationS: 110 }).phaseRad;
  const other = [...one.slice(0, 20 * cutS), ...chest({ rr: 30, hr: 120, durationS: 30 }).phaseRad];
  const [first, second] = [one, other].map((phaseRad) =>
    runEstimator(estimator, phaseRad, AT_77_GHZ).estimates.filter(({ timeS }) => timeS <= cutS - aheadS),
  );
  expect(first).toHaveLength(cutS - aheadS - 29);
  expect(second).toEqual(first);
  expect(estimator.looksAhead).toBe(aheadS > 0);
});
