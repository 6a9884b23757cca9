import { expect, test } from "vitest";
import { fft, ifft } from "#core/dsp/fft.ts";
import { antennaRow } from "#core/localize/space/antenna-row.ts";
import { angleDictionary } from "#core/localize/eder/joint-sparse.ts";
import { recoverMap, raluJsr } from "#core/localize/eder/ralu-jsr.ts";
import { rangeCube } from "#core/localize/space/range-cube.ts";
import { sceneRadars } from "#core/simulate/radar-presets.ts";
import { openRadarFile } from "#main/formats/radar/index.ts";
import { dataPath, hasData } from "../../support/data.ts";
import { localize, placesAll, simulateRoom } from "../../support/localize.ts";
import { randomRoom } from "../../support/rooms.ts";

const [eder] = sceneRadars({ radar: "eder-mimo" });
const withAntennas = (xs) => ({ ...eder, antennas: xs.map((x) => ({ x, y: 0 })) });

test.each([
  [8, 88_438.6],
  [4, 63_750.3],
])("the Lipschitz constant for %i antennas is the paper's", (count, expected) => {
  const row = antennaRow(withAntennas([...Array(count).keys()]));
  expect(200 * angleDictionary(row.beams).lipschitz).toBeCloseTo(expected, 1);
});

/** Matrices as rows of [re, im] pairs. */
const matrix = (rows, columns, at) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, k) => at(i, k)));
const adjoint = (a) => matrix(a[0].length, a.length, (i, k) => [a[k][i][0], -a[k][i][1]]);
const mix = (a, s, b, t) => matrix(a.length, a[0].length, (i, k) => [0, 1].map((c) => s * a[i][k][c] + t * b[i][k][c]));
const times = (a, b) =>
  matrix(a.length, b[0].length, (i, k) => {
    let [re, im] = [0, 0];
    for (let n = 0; n < b.length; n++) {
      re += a[i][n][0] * b[n][k][0] - a[i][n][1] * b[n][k][1];
      im += a[i][n][0] * b[n][k][1] + a[i][n][1] * b[n][k][0];
    }
    return [re, im];
  });
const turn = (rad) => [Math.cos(rad), Math.sin(rad)];
const powerOver = (xs) =>
  matrix(xs[0].length, xs[0][0].length, (m, p) => xs.reduce((sum, x) => sum + x[m][p][0] ** 2 + x[m][p][1] ** 2, 0));

/** Eq. (13) and Algorithm 1, as printed. */
function literalRaluJsr(radar, frames, azimuthsDeg, lipschitz, iterations) {
  const [N, K, L] = [radar.samples, radar.antennas.length, frames.length];
  const passes = (k) => {
    const hz = (Math.min(k, L - k) * radar.frameRateHz) / L;
    return (hz >= 0.1 && hz <= 0.5) || (hz >= 0.83 && hz <= 1.67);
  };
  const filtered = matrix(N, K, (n, k) => {
    const series = frames.flatMap((frame) => [frame[2 * (k * N + n)], frame[2 * (k * N + n) + 1]]);
    return ifft(fft(series).map((part, i) => (passes(i >> 1) ? part : 0)));
  });
  const Y = frames.map((_, l) => matrix(N, K, (n, k) => [filtered[n][k][2 * l], filtered[n][k][2 * l + 1]]));
  const A = matrix(N, N / 2, (n, m) => turn((2 * Math.PI * m * n) / N));
  const B = matrix(azimuthsDeg.length, K, (p, k) =>
    turn(Math.PI * radar.antennas[k].x * Math.sin((azimuthsDeg[p] * Math.PI) / 180)),
  );
  const back = (y) => times(times(adjoint(A), y), adjoint(B));
  const gamma = 0.1 * Math.sqrt(Math.max(...powerOver(Y.map(back)).flat()));
  let X = Y.map(() => matrix(N / 2, B.length, () => [0, 0]));
  let [Z, t] = [X, 1];
  for (let i = 0; i < iterations; i++) {
    const G = Z.map((z, l) => mix(z, 1, back(mix(times(times(A, z), B), 1, Y[l], -1)), -1 / lipschitz));
    const powers = powerOver(G);
    const kept = (m, p) => Math.max(0, 1 - gamma / lipschitz / Math.sqrt(powers[m][p]));
    const next = G.map((g) => matrix(N / 2, B.length, (m, p) => g[m][p].map((part) => part * kept(m, p))));
    const nextT = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    Z = next.map((x, l) => mix(x, 1 + (t - 1) / nextT, X[l], -(t - 1) / nextT));
    [X, t] = [next, nextT];
  }
  return powerOver(X).flat();
}

test.each([[[0, 1, 2, 3]], [[0, 1, 2]], [[0, 1, 4]]])(
  "the fast form equals Algorithm 1 as printed, with antennas at %j",
  (xs) => {
    const radar = { ...withAntennas(xs), samples: 8, rangeBinM: 0.5, frameRateHz: 4 };
    const people = [
      { rangeM: 1, azimuthDeg: -25, breathMm: 1 },
      { rangeM: 1.2, azimuthDeg: 35, breathMm: 1, breathsPerMin: 22 },
    ];
    const frames = [...simulateRoom({ people, durationS: 3 }, [radar]).snapshots()].map(([frame]) => frame!);
    const whole = antennaRow(radar);
    const everyTenth = (_, p) => p % 10 === 0;
    const row = { ...whole, azimuthsDeg: whole.azimuthsDeg.filter(everyTenth), beams: whole.beams.filter(everyTenth) };

    const cube = rangeCube(radar, frames, [...frames.keys()]);
    const fast = recoverMap(cube, [0, 1, 2, 3], row, { gamma: 0.1, iterations: 60 }).flatMap((powers) => [...powers]);

    const literal = literalRaluJsr(radar, frames, row.azimuthsDeg, 8 * angleDictionary(row.beams).lipschitz, 60);
    expect(literal.filter((power) => power > 0).length).toBeGreaterThan(1);
    expect(literal).toContain(0);
    const worst = Math.max(...literal.map((power, i) => Math.abs(power - fast[i])));
    expect(worst / Math.max(...literal)).toBeLessThan(1e-10);
  },
);

test.each([1, 2, 3, 4, 5, 6])(
  "three people among furniture and a fan are placed within 15 cm and 5° (room %i)",
  (seed) => {
    const room = { ...randomRoom("three people, furniture and a fan", seed), durationS: 5 };
    expect(placesAll(localize(raluJsr, simulateRoom(room)).people, room.people)).toBe(true);
  },
);

test("two people who breathe in step are two, and their wall echoes are nobody", () => {
  const room = { ...randomRoom("two in step, as if paced", 3), durationS: 5 };
  room.people[0].wallEchoes = [{ extraRangeM: 0.9, azimuthDeg: 0, relativeStrength: 1.4 }];
  expect(placesAll(localize(raluJsr, simulateRoom(room)).people, room.people)).toBe(true);
});

test.skipIf(!hasData)("the real capture holds one person at 0.7 m, where the plain method sees several", async () => {
  const file = await openRadarFile(dataPath("radar/iwr6843-person/demo.bin"));
  expect(localize(raluJsr, file).people.map(({ position }) => position.rangeM)).toEqual([expect.closeTo(0.7, 2)]);
  expect(localize(raluJsr, file, { settings: { screening: "off" } }).people.length).toBeGreaterThan(2);
});
