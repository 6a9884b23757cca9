import { describe, expect, test } from "vitest";
import { addScaled, combine, energy, inner, orthonormal, phasors, scaled, withoutMean } from "#core/dsp/complex.ts";
import { fft, ifft } from "#core/dsp/fft.ts";
import { seededRandom } from "#core/dsp/random.ts";
import { argMax } from "#core/dsp/statistics.ts";
import { angleSpectra, covarianceOf } from "#core/localize/space/angle-spectra.ts";
import { antennaRow, steering } from "#core/localize/space/antenna-row.ts";
import { associate } from "#core/localize/alizadeh/association.ts";
import { caponCfar } from "#core/localize/alizadeh/capon-cfar.ts";
import { meanShift } from "#core/localize/alizadeh/mean-shift.ts";
import { complexIca } from "#core/localize/mercuri/complex-ica.ts";
import { jsr, recoverRows } from "#core/localize/eder/jsr.ts";
import { angleFft, calCir, lcmvWeights, maxPower, music, sodMusic, std } from "#core/localize/eder/baselines.ts";
import { rangeCube } from "#core/localize/space/range-cube.ts";
import { rangeGate } from "#core/localize/vignoli/range-gate.ts";
import { channelResponse, firstTap, svdIca, vitalSnrDb } from "#core/localize/mercuri/svd-ica.ts";
import { sceneRadars } from "#core/simulate/radar-presets.ts";
import { builtInScene } from "#shared/built-in-scenes.ts";
import { chestErrorMm, localize, placesAll, rendered, simulateRoom } from "../../support/localize.ts";

const series = (length, at) => Array.from({ length }, (_, n) => at(n));
const rangesOf = ({ people }) => people.map(({ position }) => position.rangeM);
const near = (...rangesM) => rangesM.map((rangeM) => expect.closeTo(rangeM, 1));

describe("Eder and Eldar", () => {
  const scene = { ...builtInScene("fans-and-clutter"), durationS: 12 };
  const tableOne = rendered(simulateRoom(scene));

  test.each(["iq", "i"])(
    "JSR finds the three people between fans and clutter, on channels %s, with no screening",
    (channels) => {
      expect(rangesOf(localize(jsr, tableOne, { settings: { channels, screening: "off" } }))).toEqual(
        near(2, 2.6, 3.5),
      );
    },
  );

  test("maximum power takes the clutter for people, and the standard deviation the fans", () => {
    expect(rangesOf(localize(maxPower, tableOne, { people: 2 }))).toEqual(near(2.3, 2.9));
    expect(rangesOf(localize(std, tableOne, { people: 2 }))).toEqual(near(1.5, 3.1));
  });

  test("the closed form is where proximal gradient steps on eq. (18) end", () => {
    const [N, L] = [16, 40];
    const radar = { ...sceneRadars({ radar: "eder-siso", frameRateHz: 4 })[0], samples: N, rangeBinM: 0.5 };
    const frames = [
      ...simulateRoom({ durationS: 10, people: [{ rangeM: 1.7, breathMm: 1 }] }, [radar]).snapshots(),
    ].map(([frame]) => frame!);
    const passes = (k) => (k >= 1 && k <= 4) || (k >= 8 && k <= 16);
    const Y = series(N, (n) =>
      ifft(
        fft(frames.flatMap((frame) => [frame[2 * n], frame[2 * n + 1]])).map((part, i) =>
          passes(Math.min(i >> 1, L - (i >> 1))) ? part : 0,
        ),
      ),
    );
    const atoms = series(N / 2, (m) => phasors(series(N, (n) => (2 * Math.PI * m * n) / N)));
    const lambda = 0.1 * Math.max(...atoms.map((atom) => 2 * Math.sqrt(energy(combine(Y, atom)))));
    const step = 1 / (5 * N);
    let X = atoms.map(() => new Float64Array(2 * L));
    for (let iteration = 0; iteration < 80; iteration++) {
      const residual = Y.map((row, n) => {
        const rest = row.slice();
        X.forEach((x, m) => addScaled(rest, x, -atoms[m][2 * n], -atoms[m][2 * n + 1]));
        return rest;
      });
      X = X.map((x, m) => {
        addScaled(x, combine(residual, atoms[m]), 2 * step, 0);
        return scaled(x, Math.max(0, 1 - (lambda * step) / Math.sqrt(energy(x))));
      });
    }
    const closed = recoverRows(rangeCube(radar, frames, [...frames.keys()]), [...atoms.keys()], 0.1);
    expect(closed.map((power) => power / energy(X[3]))).toEqual(
      X.map((x) => expect.closeTo(energy(x) / energy(X[3]), 9)),
    );
  });
});

describe("the baselines of Eder et al.", () => {
  const row = antennaRow(sceneRadars({ radar: "eder-mimo" })[0]);
  const { bartlett, capon, music: pseudoSpectrum } = angleSpectra(row);
  /** Uncorrelated sources of power 1, with no noise. */
  const covariance = (...azimuthsDeg) =>
    covarianceOf(
      row.x.map((_, k) => {
        const channel = new Float64Array(32);
        azimuthsDeg.forEach((deg, i) => {
          const a = steering(row.x, deg);
          addScaled(channel, phasors(series(16, (l) => (2 * Math.PI * (i + 1) * l) / 16)), a[2 * k], a[2 * k + 1]);
        });
        return channel;
      }),
    );
  const peaksDeg = (powers) =>
    row.azimuthsDeg.filter(
      (_, p) =>
        powers[p] > powers[p - 1] &&
        powers[p] > powers[p + 1] &&
        powers[p] > 1e-3 * Math.max(...powers) &&
        Math.abs(p - 90) < 15,
    );

  test("the plain beam has a gain of K², and a null where the sine has moved by 2 / K", () => {
    const powers = bartlett(covariance(30));
    expect([row.azimuthsDeg[argMax(powers)], powers[120], powers[90]]).toEqual([
      30,
      expect.closeTo(64, 9),
      expect.closeTo(0, 9),
    ]);
  });

  test("Capon's beam gives a source's power, plus the loading over K", () => {
    expect(capon(covariance(30), 0.08)[120]).toBeCloseTo(1 + 0.08 / 8, 9);
  });

  test("MUSIC parts two sources 8° apart, which the plain beam does not", () => {
    expect(peaksDeg(pseudoSpectrum(covariance(-4, 4), 0.05))).toEqual([-4, 4]);
    expect(peaksDeg(bartlett(covariance(-4, 4)))).toEqual([0]);
  });

  test("LCMV passes its own direction untouched and nulls the others", () => {
    const weights = lcmvWeights(covariance(-10, 15), row, [-10, 15, 40], 0.1);
    const gains = [-10, 15, 40].flatMap((deg) => inner(steering(row.x, deg), weights));
    expect(gains).toEqual([1, 0, 0, 0, 0, 0].map((gain) => expect.closeTo(gain, 9)));
  });

  const furnished = rendered(
    simulateRoom({
      durationS: 5,
      people: [{ rangeM: 1.2, azimuthDeg: 20 }],
      clutter: [{ rangeM: 2, azimuthDeg: -10, strength: 2 }],
    }),
  );

  test("angle-FFT takes the furniture, where the calibrated CIR finds the person", () => {
    expect(rangesOf(localize(angleFft, furnished))).toEqual(near(2));
    expect(rangesOf(localize(calCir, furnished))).toEqual(near(1.2));
  });

  test("the second difference makes MUSIC's map sharper", () => {
    const lit = (method) => localize(method, furnished).maps[0].power.filter((power) => power > 1e-3).length;
    expect(lit(sodMusic)).toBeLessThan(lit(music));
  });
});

describe("Mercuri et al.", () => {
  const cube = { frameRateHz: 20, frameIndices: series(400, (l) => l) };
  const tones = (amplitudes) =>
    Float64Array.from({ length: 800 }, (_, i) =>
      i % 2
        ? Object.entries<number>(amplitudes).reduce(
            (sum, [hz, a]) => sum + a * Math.sin((2 * Math.PI * Number(hz) * (i >> 1)) / 20),
            0,
          )
        : 0,
    );

  test("a source's SNR is its fundamental and first harmonic over the rest", () => {
    expect(vitalSnrDb(tones({ 0.25: 4, 0.5: 2, 3: 1 }), cube, true)).toBeCloseTo(10 * Math.log10(20), 6);
  });

  test("a line outside the breathing band, or with too strong a harmonic, is no person", () => {
    expect(vitalSnrDb(tones({ 3: 4, 5: 0.1 }), cube, true)).toBeLessThan(-10);
    expect(vitalSnrDb(tones({ 0.25: 4, 0.5: 3.5, 3: 0.1 }), cube, true)).toBeLessThan(-10);
  });

  test("ICA separates sources that are nearly lines", () => {
    const sources = [0.2, 0.35].map((hz) =>
      withoutMean(phasors(series(400, (l) => 0.4 * Math.sin((2 * Math.PI * hz * l) / 20)))),
    );
    const random = seededRandom(3);
    const mixes = orthonormal(
      series(2, () =>
        combine(
          sources,
          Float64Array.from({ length: 4 }, () => random.normal()),
        ),
      ),
    );
    const found = complexIca(mixes).map((weights) => combine(mixes, weights));
    for (const source of sources) {
      expect(Math.max(...found.map((one) => energy(inner(one, source)) / energy(source)))).toBeGreaterThan(0.995);
    }
  });

  test("the channel keeps each tap's own size, and the person is at the first and not the strongest", () => {
    const [own, other] = orthonormal([tones({ 0.25: 1 }), tones({ 0.4: 1 })]);
    const rows = [
      [0.1, 9],
      [2, 0],
      [0, 1],
      [5, 0],
    ].map(([a, b]) => combine([own, other], Float64Array.of(a, 0, b, 0)));
    const taps = channelResponse(rows, own, 0.6);
    expect(taps).toEqual([0, 1.4, 0, 3.5].map((tap) => expect.closeTo(tap, 9)));
    expect(firstTap(taps, 0.2)).toBe(1);
  });

  test.each([1, 2, 3])(
    "two people and no ghosts, though a wall echo is stronger than the direct path (seed %i)",
    (seed) => {
      const scene = { ...builtInScene("classroom"), durationS: 21, frameRateHz: 50, seed };
      const simulation = simulateRoom(scene);
      const { people, evidence } = localize(svdIca, simulation);
      expect(placesAll(people, scene.people)).toBe(true);
      expect(evidence.bars.filter(({ accepted }) => accepted)).toHaveLength(2);
      expect(chestErrorMm(people[0].chest, simulation, 0)).toBeLessThan(0.15);
    },
  );
});

describe("Vignoli et al.", () => {
  const scene = { ...builtInScene("breath-hold"), durationS: 6 };

  test("the gate passes over the wall, and leads with an antenna that has not faded", () => {
    const simulation = simulateRoom({ ...scene, fades: [{ antenna: 1, depthDb: 40 }] });
    const { people, warnings } = localize(rangeGate, simulation);
    expect(placesAll(people, scene.people)).toBe(true);
    expect(chestErrorMm(people[0].chest, simulation, 0)).toBeLessThan(0.2);
    expect(warnings).toEqual([]);
  });

  test("each antenna gives the largest value of the padded DFT inside the gate", () => {
    const simulation = simulateRoom(scene);
    const [{ samples, rangeBinM }] = simulation.radars;
    const padded = new Float64Array(16 * samples);
    padded.set(simulation.snapshot(70)[1]!.subarray(0, 2 * samples));
    const spectrum = fft(padded);
    const sizes = series(8 * samples, (l) => Math.hypot(spectrum[2 * l], spectrum[2 * l + 1]) / samples);
    const largest = Math.max(...sizes.slice(Math.floor((8 * 0.5) / rangeBinM), Math.ceil((8 * 1.5) / rangeBinM) + 1));
    const { antennas } = localize(rangeGate, simulation).people[0].chest[70];
    expect(Math.hypot(antennas[4], antennas[5]) / largest).toBeCloseTo(1, 6);
  });

  test("it warns when the person is outside the gate", () => {
    const { warnings } = localize(rangeGate, simulateRoom({ durationS: 5, people: [{ rangeM: 3 }] }));
    expect(warnings.join()).toMatch(/more moves at 3\.0\d m/);
  });
});

describe("Alizadeh et al.", () => {
  const at = (rangeM, azimuthDeg = 0, power = 1) => ({ rangeM, azimuthDeg, power });

  test("mean shift gives each cluster's centre of mass", () => {
    const centres = meanShift([at(2, 0, 3), at(2.1, 0, 1), at(3), at(3.1)], 0.5);
    expect(centres).toEqual([at(expect.closeTo(2.025, 9), 0, 4), at(expect.closeTo(3.05, 9), 0, 2)]);
  });

  test("the closest clusters carry targets on, the rest are new, and a lost target is held for two updates", () => {
    let targets = associate(associate([], [at(2)]), [at(2.6), at(2.1)]);
    expect(targets.map(({ position, seen }) => [position.rangeM, seen])).toEqual([
      [2.1, 2],
      [2.6, 1],
    ]);
    const counts = series(3, () => (targets = associate(targets, [at(2.6)])).length);
    expect(counts).toEqual([2, 2, 1]);
  });

  test.each([1, 2, 3])("two sleepers 70 cm apart at 3 m are two, with CFAR points on every map (seed %i)", (seed) => {
    const scene = { ...builtInScene("two-sleepers"), durationS: 12, seed };
    const { people, maps } = localize(caponCfar, simulateRoom(scene));
    expect(placesAll(people, scene.people, 0.15, 3)).toBe(true);
    expect(maps.map(({ timeS, points }) => [timeS, points.length > 10])).toEqual(series(9, (n) => [4 + n, true]));
  });

  test("people come and go", () => {
    const people = [
      { rangeM: 2, azimuthDeg: -20, leavesS: 12 },
      { rangeM: 2.5, azimuthDeg: 25, arrivesS: 15 },
    ];
    const found = localize(caponCfar, simulateRoom({ radar: "alizadeh", durationS: 28, people })).people;
    const thereAt = (timeS) => found.map(({ chest }) => chest[25 * timeS] !== "nobody-there");
    expect([thereAt(5), thereAt(26)]).toEqual([
      [true, false],
      [false, true],
    ]);
  });
});
