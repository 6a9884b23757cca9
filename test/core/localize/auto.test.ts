import { expect, test } from "vitest";
import { auto } from "#core/localize/auto/auto.ts";
import { knownPositions } from "#core/localize/index.ts";
import { raluJsr } from "#core/localize/eder/ralu-jsr.ts";
import { sceneRadars } from "#core/simulate/radar-presets.ts";
import { openRadarFile } from "#main/formats/radar/index.ts";
import { builtInScene } from "#shared/built-in-scenes.ts";
import { dataPath, hasData } from "../../support/data.ts";
import {
  chestErrorMm,
  isNear,
  localize,
  nearestTo,
  placesAll,
  rendered,
  simulateRoom,
} from "../../support/localize.ts";
import { ROOM_KINDS, randomRoom } from "../../support/rooms.ts";

const small = { ...sceneRadars({ radar: "eder-mimo" })[0], samples: 80 };
const LEFT = { rangeM: 1.5, azimuthDeg: -20 };
const RIGHT = { rangeM: 1.5, azimuthDeg: 25, breathsPerMin: 19, beatsPerMin: 80 };
const run = (scene, options?) => localize(auto, simulateRoom(scene, [small]), options);
const during = ({ chest }, fromS, toS) => [
  ...new Set(chest.slice(20 * fromS, 20 * toS).map((sample) => (typeof sample === "string" ? sample : "echo"))),
];

test.each(ROOM_KINDS.flatMap((kind) => [[kind, 3] as const, [kind, 4] as const]))(
  "counts and places %s (room %i)",
  (kind, seed) => {
    const room = { ...randomRoom(kind, seed), durationS: 14 };
    const azimuthDeg = room.antennaPhaseErrorDeg ? 180 : 5;
    expect(placesAll(localize(auto, simulateRoom(room)).people, room.people ?? [], 0.15, azimuthDeg)).toBe(true);
  },
);

test("a fan that seems to swing at 15 a minute is nobody, and the evidence says why", () => {
  const { people, evidence } = run({ durationS: 60, fans: [{ ...LEFT, vibrationHz: 20.25, vibrationMm: 1 }] });
  expect(people).toEqual([]);
  expect(evidence.bars).toEqual([{ label: "1.50 m, −20°: vibration", value: expect.any(Number), accepted: false }]);
});

test("a slow, wide swing cannot be told from a phantom's breathing, and it says so; of a person it does not", () => {
  const swing = { ...LEFT, vibrationHz: 0.25, vibrationMm: 1.5 };
  expect(run({ durationS: 45, fans: [swing] }).warnings).toEqual([expect.stringMatching(/1\.50 m.*pendulum/)]);
  expect(run({ durationS: 45, people: [LEFT] }).warnings).toEqual([]);
});

test.each([
  [1, 2],
  [2, 3.5],
])("one antenna places people at %f and %f m, though the second sits in the first one's wall echo", (...rangesM) => {
  const classroom = { ...builtInScene("classroom"), frameRateHz: 40, seed: 4, durationS: 20 };
  const people = classroom.people.map((person, i) => ({ ...person, rangeM: rangesM[i] }));
  const found = localize(auto, simulateRoom({ ...classroom, snrDb: classroom.snrDb + 9, people })).people;
  expect(placesAll(found, people, 0.2)).toBe(true);
});

test("people are reported within 8 s, from the first frame on, and each sample then follows its frame at once", () => {
  const { people } = run({ durationS: 15, people: [LEFT, RIGHT] });
  expect(people).toHaveLength(2);
  for (const person of people) {
    expect(person.foundS).toBeLessThanOrEqual(8);
    expect(during(person, 0, 15)).toEqual(["echo"]);
    expect(Math.max(...person.delaysS.slice(20 * 8))).toBe(0);
  }
});

test("people who are found together are numbered nearest first, and from left to right", () => {
  const people = [{ rangeM: 2.2, strength: 0.7, breathsPerMin: 11 }, RIGHT, { ...LEFT, rangeM: 1.55, strength: 0.4 }];
  const found = run({ durationS: 10, people }).people;
  expect(found.map(({ position }, i) => isNear(position, people[2 - i]))).toEqual([true, true, true]);
});

test("a recording of 3 s is enough for one clear person", () => {
  expect(placesAll(run({ durationS: 3, people: [LEFT] }).people, [LEFT])).toBe(true);
});

test("someone who arrives and leaves beside another is there only in between, and is known to have left within 6 s", () => {
  const { people } = run({ durationS: 45, people: [RIGHT, { ...LEFT, arrivesS: 12, leavesS: 30 }] });
  expect(people).toHaveLength(2);
  const [stayer, visitor] = people;
  expect(during(stayer, 0, 45)).toEqual(["echo"]);
  expect([during(visitor, 0, 9), during(visitor, 12, 30), during(visitor, 32, 45)]).toEqual([
    ["nobody-there"],
    ["echo"],
    ["nobody-there"],
  ]);
  expect(32 + visitor.delaysS[20 * 32]).toBeLessThanOrEqual(36);
});

test("someone who holds their breath for a minute is kept, and their neighbour's breathing does not show in their signal", () => {
  const simulation = simulateRoom(
    { durationS: 85, people: [{ ...LEFT, breathHolds: [{ startS: 15, endS: 77 }] }, RIGHT] },
    [small],
  );
  const { people } = localize(auto, simulation);
  const holder = nearestTo(people, LEFT);
  expect(people).toHaveLength(2);
  expect(during(holder, 0, 85)).toEqual(["echo"]);
  expect(chestErrorMm(holder.chest, simulation, 0, 20, 75)).toBeLessThan(0.04);
});

test("someone who shifts keeps their number and their signal", () => {
  const there = { rangeM: 2.1, azimuthDeg: -5 };
  const simulation = simulateRoom({ durationS: 35, people: [{ ...LEFT, moves: [{ startS: 12, ...there }] }] }, [small]);
  const { people } = localize(auto, simulation);
  expect(people).toHaveLength(1);
  expect([isNear(people[0].track[0], LEFT), isNear(people[0].position, there)]).toEqual([true, true]);
  expect(during(people[0], 0, 35)).toEqual(["echo"]);
  expect(chestErrorMm(people[0].chest, simulation, 0, 15)).toBeLessThan(0.05);
});

test("its signal is far cleaner than a plain beam's, beside a strong neighbour and against furniture", () => {
  const weak = { ...LEFT, azimuthDeg: 0, strength: 0.2 };
  const scene = {
    durationS: 15,
    snrDb: 10,
    people: [weak, { ...RIGHT, strength: 0.6 }],
    clutter: [{ ...weak, strength: 0.5 }],
  };
  const simulation = rendered(simulateRoom(scene, [small]));
  const errorMm = (localizer) =>
    chestErrorMm(nearestTo(localize(localizer, simulation).people, weak).chest, simulation, 0);
  expect(errorMm(auto)).toBeLessThan(0.08);
  expect(errorMm(knownPositions([weak]))).toBeGreaterThan(0.2);
});

test("a second radar makes the signal less noisy", () => {
  const errorMm = (radars) => {
    const simulation = simulateRoom({ durationS: 20, snrDb: -14, people: [{ ...LEFT, extended: false }] }, radars);
    return chestErrorMm(localize(auto, simulation).people[0].chest, simulation, 0);
  };
  expect(errorMm([small, { ...small, pose: { xM: 0.4, yM: 0, headingDeg: -20 } }])).toBeLessThan(
    0.9 * errorMm([small]),
  );
});

test.each([0, 1])("the chest is still followed while a second radar is gone, and once it is back (room %i)", (seed) => {
  const second = { ...small, pose: { xM: 0.4, yM: 0, headingDeg: -20 } };
  const simulation = simulateRoom({ durationS: 24, seed, people: [{ ...LEFT, extended: false }] }, [small, second]);
  const snapshots = [...simulation.snapshots()].map((both, n) => (n >= 240 && n < 360 ? [both[0], null] : both));
  const [{ chest }] = localize(auto, { ...simulation, snapshots: () => snapshots }).people;
  expect(during({ chest }, 12, 24)).toEqual(["echo"]);
  expect(chestErrorMm(chest, simulation, 0, 11, 15)).toBeLessThan(0.03);
  expect(chestErrorMm(chest, simulation, 0, 15, 24)).toBeLessThan(0.03);
});

test("given the number of people, it keeps the strongest", () => {
  expect(
    placesAll(run({ durationS: 12, people: [{ ...LEFT, strength: 0.25 }, RIGHT] }, { people: 1 }).people, [RIGHT]),
  ).toBe(true);
});

test.each(["fans-and-clutter", "two-sleepers", "breath-hold"] as const)(
  "finds the people of %s, on its paper's radar",
  (name) => {
    const scene = { ...builtInScene(name), durationS: 20 };
    expect(placesAll(localize(auto, simulateRoom(scene)).people, scene.people)).toBe(true);
  },
);

test("at one frame a second it warns that it cannot judge", () => {
  expect(localize(auto, simulateRoom({ frameRateHz: 1, durationS: 30, people: [LEFT] })).warnings.join()).toMatch(
    /cannot be told from fans/,
  );
});

test.skipIf(!hasData).each([0, 4, 8, 12])(
  "the real capture holds one person at 0.7 m, without a gap, when it is read from %i s on",
  async (fromS) => {
    const file = await openRadarFile(dataPath("radar/iwr6843-person/demo.bin"));
    const { people } = localize(auto, { ...file, snapshots: () => [...file.snapshots()].slice(20 * fromS) });
    expect(people.map(({ position }) => position.rangeM)).toEqual([expect.closeTo(0.7, 1)]);
    expect(during(people[0], 0, 20)).toEqual(["echo"]);
  },
);

test.skipIf(!hasData)("the real capture with no person in it has none", async () => {
  expect(localize(auto, await openRadarFile(dataPath("radar/four-lane/adc_data_1.bin"))).people).toEqual([]);
});

test.skipIf(!hasData).each([auto, raluJsr])(
  "$name warns of the real capture's uncalibrated antennas, and not of good ones",
  async (localizer) => {
    const file = await openRadarFile(dataPath("radar/iwr6843-person/demo.bin"));
    expect(localize(localizer, file).warnings).toEqual([expect.stringMatching(/uncalibrated/)]);
    expect(localize(localizer, simulateRoom({ ...builtInScene("three-people"), durationS: 8 })).warnings).toEqual([]);
  },
);
