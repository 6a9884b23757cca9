import { expect, test } from "vitest";
import { seededRandom } from "#core/dsp/random.ts";
import { centredPhase } from "#core/localize/echo/centred-phase.ts";

const breath =
  (amplitudeRad, hz = 0.25) =>
  (timeS) =>
    amplitudeRad * Math.sin(2 * Math.PI * hz * timeS);

/** The samples of an echo that turns by `radAt` about `centreAt`, and their errors against it. */
function demodulate(durationS, radAt, centreAt = (_timeS) => [40, -25], lost = (_index) => false) {
  const random = seededRandom(1);
  const samples = [];
  const stage = centredPhase(20, (sample) => samples.push(sample));
  for (let n = 0; n < 20 * durationS; n++) {
    const [[re, im], rad] = [centreAt(n / 20), radAt(n / 20)];
    stage.push(
      lost(n) ? null : [re + Math.cos(rad) + 0.01 * random.normal(), im + Math.sin(rad) + 0.01 * random.normal()],
    );
  }
  stage.finish();
  const errorsRad = samples.map((sample, n) => sample.phaseRad - radAt(n / 20));
  const spreadRad = (fromS = 0) => {
    const errors = errorsRad.slice(20 * fromS).filter((error) => !Number.isNaN(error));
    return Math.max(...errors) - Math.min(...errors);
  };
  return { samples, spreadRad };
}

test.each([5, 60])("an offset forty times the echo is taken off, in a recording of %i s", (durationS) => {
  const { samples, spreadRad } = demodulate(durationS, breath(5));
  expect(samples).toHaveLength(20 * durationS);
  expect(spreadRad()).toBeLessThan(0.1);
});

test("the centre is kept through a long breath hold", () => {
  const radAt = (timeS) => (timeS < 32 || timeS > 96 ? breath(5)(timeS) : breath(0.2, 1.25)(timeS));
  expect(demodulate(110, radAt).spreadRad()).toBeLessThan(0.15);
});

test("the centre follows a change in the room", () => {
  expect(demodulate(100, breath(5), (timeS) => [timeS < 40 ? 40 : 40.7, -25]).spreadRad(72)).toBeLessThan(0.15);
});

test("a chest that turns by more than π a frame is followed", () => {
  expect(demodulate(20, (timeS) => 20 * Math.cos(Math.PI * 1.3 * timeS)).spreadRad()).toBeLessThan(0.1);
});

test("a short gap is bridged, and a long one is marked as lost", () => {
  const lost = (n) => n < 2 || n === 100 || n === 101 || (n >= 200 && n < 210) || n === 399;
  const { samples, spreadRad } = demodulate(20, breath(2), undefined, lost);
  const marked = [...samples.keys()].filter((n) => samples[n] === "data-lost");
  expect(marked).toEqual([0, 1, 200, 201, 202, 203, 204, 205, 206, 207, 208, 209, 399]);
  expect(spreadRad()).toBeLessThan(0.1);
});
