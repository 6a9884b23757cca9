import { expect, test } from "vitest";
import { analyzeRadar } from "#core/pipeline/analyze.ts";
import { LiveMonitor } from "#core/pipeline/live.ts";
import { simulateRoom } from "../../support/localize.ts";

const FRAME_MS = 50;
const SITTER = { rangeM: 1.2, azimuthDeg: 15, breathsPerMin: 15, beatsPerMin: 72, breathMm: 3, extended: false };

/** Feeds a room to the live monitor, and gives its view after each frame. */
function* watch(room) {
  const monitor = new LiveMonitor({ radars: room.radars, sensors: [] });
  for (let index = 0; index < room.frameCount; index++) {
    monitor.push(0, index, room.snapshot(index)[0], FRAME_MS * index);
    while (monitor.estimateNext());
    yield { timeS: (FRAME_MS * (index + 1)) / 1000, people: monitor.view(FRAME_MS * index).people };
  }
}

/** Each thing in turn that the screen says of a person's breathing, from when they are found. */
function story(person, durationS) {
  const said = [...watch(simulateRoom({ people: [{ rangeM: 1.2, azimuthDeg: 15, ...person }], durationS }))].map(
    ({ people }) => people.map(({ rates }) => rates.rr.reason ?? "rate").join(),
  );
  return said.filter((each, i) => i > 0 && each !== said[i - 1]);
}

test("the view gives what the analysis of the same frames gives, and withholds it once they stop", () => {
  const room = simulateRoom({ people: [SITTER], durationS: 40 });
  const monitor = new LiveMonitor({ radars: room.radars, sensors: [] });
  for (let index = 0; index < room.frameCount; index++)
    monitor.push(0, index, room.snapshot(index)[0], FRAME_MS * index);
  expect(monitor.view(40_000).people[0].chestMm.samples.at(-1)).not.toBeNaN();
  expect(monitor.view(40_000).people[0].rates.hr.reason).toBe("settling");

  expect([monitor.estimateNext(), monitor.estimateNext()]).toEqual([true, false]);
  const { people } = analyzeRadar({ ...room, frames: room.frameCount }, { estimators: ["auto-live"] });
  const bpm = people[0].estimates["auto-live"].hrBpm.at(-1);
  expect(monitor.view(40_000).people[0].rates.hr.bpm).toBe(bpm);
  expect(Math.abs(bpm - 72)).toBeLessThan(2);
  expect(monitor.view(45_000).people[0].rates.hr).toEqual({ bpm: null, reason: "data-lost" });
});

test.each([undefined, 10, 32])(
  "the countdown of someone who arrives at %s s ends with their first rate",
  (arrivesS) => {
    const views = [
      ...watch(simulateRoom({ people: [{ ...SITTER, arrivesS }], durationS: Math.max(32, (arrivesS ?? 0) + 24) })),
    ];
    const firstRateS = views.find(({ people }) => people[0]?.rates.rr.bpm).timeS;
    const promisedS = views
      .filter(({ people }) => people[0]?.rates.rr.reason === "settling")
      .map(({ timeS, people }) => timeS + people[0].settlingS);
    expect(promisedS.length).toBeGreaterThan(100);
    for (const timeS of promisedS) expect(Math.abs(timeS - firstRateS)).toBeLessThan(1);
  },
);

test("someone who shifts 30 cm is moving, and never missing", () => {
  expect(story({ moves: [{ startS: 10, rangeM: 1.5, azimuthDeg: 15 }] }, 25)).toEqual([
    "settling",
    "moving",
    "settling",
  ]);
});

test("someone who leaves is moving, then marked as gone, then off the screen", () => {
  expect(story({ leavesS: 10 }, 28)).toEqual(["settling", "moving", "nobody-there", ""]);
});
