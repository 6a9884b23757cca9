import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { WaveformReference } from "#core/reference/reference.ts";
import { encodeMat5 } from "#main/formats/signals/arrays/write-mat5.ts";
import { encodeNpy } from "#main/formats/signals/arrays/write-npy.ts";
import { parseMat5 } from "#main/formats/signals/arrays/mat5.ts";
import { encodeEdf, encodeNpz } from "../../../support/encoders.ts";
import { readChestSignal, readReferences, readSignalFile } from "#main/formats/signals/index.ts";
import { scratchFile, signalFixture } from "../../../support/files.ts";
import { scratchDir } from "../../../support/scratch.ts";
import { edfBytes, replaced, wavBytes } from "./samples.ts";

const summary = async (path: string) =>
  (await readSignalFile(path)).channels.map(({ name, kind, sampleRateHz, values }) => [
    name,
    kind,
    sampleRateHz,
    ...values.subarray(0, 3),
  ]);

test("a file laid out as Schellenberger's gives radar, references and marks in one step", async () => {
  const { signal, references, marks } = await readChestSignal(signalFixture("scipy-radar-and-references.mat"), {});
  expect(signal.form === "iq" && [signal.sampleRateHz, signal.i[2], signal.q[2]]).toEqual([2000, 2, -2]);
  expect(references).toMatchObject([
    { kind: "ecg", name: "tfm_ecg1", sampleRateHz: 2000 },
    { kind: "breath", name: "tfm_z0", sampleRateHz: 100 },
  ]);
  expect((references[0] as WaveformReference).samples[3]).toBeNaN();
  expect(marks).toEqual([{ startS: 0.004, durationS: 0.002, text: "Intervention" }]);
});

test.each([
  ["scipy-structure.mat", 256],
  ["h5py-g-recorder.hdf5", 512],
])("g.Recorder's layout in %s gives named channels", async (name, rateHz) => {
  expect(await summary(signalFixture(name))).toEqual([
    ["ECG", "ecg", rateHz, 0, 1, 2],
    ["Resp", "breath", rateHz, expect.closeTo(0), -1, -2],
  ]);
});

test("MAT 7.3 gives real and complex variables, whatever the file is called", async () => {
  expect(await summary(scratchFile("misnamed.csv", readFileSync(signalFixture("h5py-version-7.3.mat"))))).toEqual([
    ["ecg", "ecg", 250, 0, 1, 2],
    ["z I", "i", 250, 0, 1, 2],
    ["z Q", "q", 250, expect.closeTo(0), -1, -2],
  ]);
});

test("NumPy's complex, big-endian and column-major arrays are read", async () => {
  expect(await summary(signalFixture("numpy-arrays.npz"))).toEqual([
    ["iq I", "i", 50, 0, 1, 2],
    ["iq Q", "q", 50, 0, 2, 4],
    ["belt", "breath", 50, 0, 1, 2],
    ["pair column 1", null, 50, 3, 2, 7],
    ["pair column 2", null, 50, 1, 5, 6],
  ]);
});

test("an unnamed array asks for its rate, and then its shape tells its kind", async () => {
  const path = scratchFile(
    "x.npy",
    encodeNpy(Float64Array.from({ length: 600 }, (_, n) => Math.sin((2 * Math.PI * 0.25 * n) / 20))),
  );
  await expect(readReferences(path)).rejects.toThrow(/x\.npy does not say its sample rate.*--rate/);
  expect(await readReferences(path, { rateHz: 20 })).toMatchObject({
    references: [{ kind: "breath" }],
    warnings: [expect.stringMatching(/by its shape/i)],
  });
});

test.each([
  ["mat", encodeMat5],
  ["npz", encodeNpz],
])("what is written as .%s is read back, with its vector of times", async (extension, encode) => {
  const bytes = encode({ t: [0, 0.5, 1, 1.5], belt: Float32Array.of(1, NaN, 3, 4), none: [], note: "Müller 试验" });
  const { references } = await readReferences(scratchFile(`trial.${extension}`, bytes));
  expect(references).toMatchObject([{ name: "belt", sampleRateHz: 2, samples: Float64Array.of(1, NaN, 3, 4) }]);
});

test("texts stay texts in a MAT file", () => {
  const { texts } = parseMat5(encodeMat5({ name: "=1+1 <img src=x> Müller 试验", labels: ["apnea", "试验"] }));
  expect(Object.fromEntries(texts)).toEqual({ name: ["=1+1 <img src=x> Müller 试验"], labels: ["apnea", "试验"] });
});

test("EDF+ keeps values to a 16-bit step, lost samples, marks and the start's fraction of a second", async () => {
  const samples = Float64Array.from({ length: 1000 }, (_, n) => (n >= 100 && n < 110 ? NaN : Math.sin(n / 7)));
  const recording = {
    marks: [{ startS: 1.5, durationS: 2, text: "Müller 试验" }],
    startedAtMs: new Date(2024, 1, 3, 4, 5, 6, 250).getTime(),
  };
  const signals = [
    { name: "ECG", unit: "µV", sampleRateHz: 250, samples },
    { name: "ECG", unit: "", sampleRateHz: 12.5, samples: new Float64Array(50).fill(7) },
  ];
  const file = await readSignalFile(scratchFile("trial.edf", encodeEdf({ ...recording, signals })));
  expect(file).toMatchObject({
    ...recording,
    channels: [
      { name: "ECG", unit: "uV", sampleRateHz: 250 },
      { name: "ECG 2", sampleRateHz: 12.5 },
    ],
  });
  expect([...file.channels[0].values]).toEqual(
    Array.from(samples, (value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 4))),
  );
});

test("a rate that fits no EDF record is resampled, and nothing slides", async () => {
  const samples = Float64Array.from({ length: 1000 }, (_, n) => n / 12.94);
  const bytes = encodeEdf({
    signals: [{ name: "Time", unit: "s", sampleRateHz: 12.94, samples }],
    marks: [],
    startedAtMs: null,
  });
  const [{ values, sampleRateHz }] = (await readSignalFile(scratchFile("trial.edf", bytes))).channels;
  expect(values[70 * sampleRateHz!]).toBeCloseTo(70, 2);
});

test("a discontinuous EDF+ file keeps its pause as a gap", async () => {
  const paused = replaced(replaced(edfBytes(), "EDF+C", "EDF+D"), "+2\u0014\u0014", "+4\u0014\u0014");
  const { channels, marks, warnings } = await readSignalFile(scratchFile("paused.edf", paused));
  expect([...channels[0].values].map(Math.round)).toEqual([
    0,
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    ...Array(8).fill(NaN),
    8,
    9,
    10,
    11,
  ]);
  expect([marks[0].startS, warnings]).toEqual([2.5, [expect.stringMatching(/pauses for 2\.0 s/)]]);
});

test.each([2, 3, 4])("a WAV file of %i-byte samples is split into its channels", async (bytesEach) => {
  expect(await summary(scratchFile("two.wav", wavBytes([1, -2, 3, -4], 2, bytesEach)))).toEqual([
    ["channel 1", null, 128, 1, 3],
    ["channel 2", null, 128, -2, -4],
  ]);
});

test("a WFDB record gives its units, baseline, lost samples and start, and is checked against its checksum", async () => {
  const dir = scratchDir();
  const header = scratchFile("r.hea", "r 1 100 3 10:00:00 01/02/2024\nr.dat 16 10(5)/NU 16 0 15 -32728 0 RESP,\n", dir);
  await expect(readSignalFile(header)).rejects.toThrow(/needs r\.dat, which is missing/);
  scratchFile("r.dat", new Uint8Array(Int16Array.of(15, -32_768, 25).buffer), dir);
  expect(await summary(header)).toEqual([["RESP", "breath", 100, 1, NaN, 2]]);
  expect((await readSignalFile(header)).startedAtMs).toBe(new Date(2024, 1, 1, 10).getTime());
  scratchFile("r.dat", new Uint8Array(Int16Array.of(15, -32_768, 26).buffer), dir);
  await expect(readSignalFile(header)).rejects.toThrow(/fails its checksum/);
});

test("a kind that was guessed from a file's name is a warning, unless the user has stated it", async () => {
  const path = scratchFile("p01-ecg.npy", encodeNpy([0, 1, 0, 1]));
  const warningsOf = async (kind?: "ecg") => (await readReferences(path, { rateHz: 80, kind })).warnings;
  expect(await warningsOf()).toEqual(["p01-ecg.npy was taken for ECG by its name."]);
  expect(await warningsOf("ecg")).toEqual([]);
});

test("a radar signal whose form is stated is not said to be something else by its name", async () => {
  const path = scratchFile("chest.npy", encodeNpy([0, 1, 0, 1]));
  expect((await readChestSignal(path, { signal: "phase", rateHz: 20 })).warnings).toEqual([]);
});

test("a variable's rate is found where our own exports put it", async () => {
  const path = scratchFile(
    "trial.npz",
    encodeNpz({ ref2_ecg: [0, 1, 2], ref2_ecg_rate_hz: 250, ref3_breath: [3, 4], ref3_breath_rate_hz: 25 }),
  );
  expect((await readSignalFile(path)).channels.map(({ sampleRateHz }) => sampleRateHz)).toEqual([250, 25]);
});
