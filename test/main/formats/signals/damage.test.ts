import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import * as fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { UserError } from "#core/errors.ts";
import { previewFile } from "#main/formats/preview.ts";
import { encodeNpy } from "#main/formats/signals/arrays/write-npy.ts";
import { readRateTable, readReferences, readSignalFile } from "#main/formats/signals/index.ts";
import { unzip } from "#main/formats/signals/unzip.ts";
import { scratchFile, signalFixture, textLines } from "../../../support/files.ts";
import { scratchDir } from "../../../support/scratch.ts";
import { edfBytes, replaced, wavBytes } from "./samples.ts";

const RUNS = 120;

const fixture = (name: string) => readFileSync(signalFixture(name));
const device = { "sampling rate": 100, column: ["nSeq", "A1"], label: ["A1"], sensor: ["ECG"], resolution: [4, 10] };
const WFDB_HEADER = "file 2 100 6\nfile.dat 212 200 11 1024 0 0 0 II\nfile.dat 212x1 10(5)/mV 11 0 0 0 0 RESP\n";

/** A MAT file with its variables unpacked, so that damage reaches them and not only their checksums. */
function unpackedMat(bytes: Buffer) {
  const parts = [bytes.subarray(0, 128)];
  for (let at = 128; at < bytes.length;)
    parts.push(inflateSync(bytes.subarray(at + 8, (at += 8 + bytes.readUInt32LE(at + 4)))));
  return Buffer.concat(parts);
}

const BINARY: Record<string, Buffer> = {
  npy: encodeNpy([1, 2, 3, 4]),
  npz: fixture("numpy-arrays.npz"),
  xlsx: fixture("openpyxl-rates.xlsx"),
  edf: edfBytes(),
  wav: wavBytes([1, 2, 3, 4, 5, 6], 2, 2),
  "MAT 7.3": fixture("h5py-version-7.3.mat"),
};

const SAMPLES: Record<string, Buffer> = {
  ...BINARY,
  "packed MAT": fixture("scipy-radar-and-references.mat"),
  "MAT with cells": unpackedMat(fixture("scipy-radar-and-references.mat")),
  "MAT with a structure": fixture("scipy-structure.mat"),
  waveform: Buffer.from(
    `Title\ntime_s;ecg;"r peaks";note\n${textLines(12, (row) => `0,${10 + row};${row};${row % 2};a`)}`,
  ),
  rates: Buffer.from(
    `Phone timestamp,hr,RR [ms]\n${textLines(6, (row) => `2024-03-25 10:00:0${row}+01:00,7${row},800`)}`,
  ),
  json: Buffer.from('{"fs": 250, "beats": [10, 200, 400], "a": {"ecg": [1, 2, null]}}'),
  biopac: Buffer.from("a.acq\n0.5 msec/sample\n1 channels\nECG\nmV\nsec,CH1,\n,2,\n0,1,\n1,2,\n"),
  labchart: Buffer.from("Interval=\t0.5 s\nChannelTitle=\tECG\nRange=\t2 V\n0\t1\n0.5\t2\t#* a\n1\t3\n"),
  opensignals: Buffer.from(
    `# OpenSignals Text File Format\n# ${JSON.stringify({ a: device })}\n# EndOfHeader\n1\t5\n2\t6\n3\t7\n`,
  ),
  wfdb: Buffer.from(WFDB_HEADER),
};
// HDF5 is parsed by its own library, in WebAssembly.
const OURS = Object.keys(SAMPLES).filter((name) => name !== "MAT 7.3");

const PATCHES = [
  "\xFF\xFF\xFF\x7F",
  "\xFF\xFF\xFF\xFF",
  "\0\0\0\0",
  "99999999",
  "-1",
  "1e308",
  "0",
  '"',
  "\n",
  ",",
  ";",
  " ",
];

const damaged = (bytes: Buffer) =>
  fc
    .tuple(
      fc.array(
        fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.constantFrom(...PATCHES), fc.nat(255).map(String.fromCharCode))),
        { minLength: 1, maxLength: 4 },
      ),
      fc.option(fc.nat(bytes.length), { freq: 2 }),
    )
    .map(([patches, length]) => {
      const copy = Buffer.from(bytes);
      for (const [at, patch] of patches) copy.write(patch, at, "latin1");
      return copy.subarray(0, length ?? undefined);
    });

async function preview(path: string) {
  const { channels } = await previewFile(path);
  expect(Math.max(0, ...channels.map(({ samples }) => samples))).toBeLessThan(2e6);
}

/** Every way of reading it gives a message that names it, or a result no larger than its bytes allow. */
async function expectSafe(
  path: string,
  readers: ((path: string) => Promise<unknown>)[] = [preview, readReferences, readRateTable],
) {
  for (const read of readers)
    await read(path).catch((error) => {
      if (!(error instanceof UserError)) throw error;
      expect(error.message).toMatch(/file\.\w+/);
    });
}

test.each(OURS)("a damaged %s file is read or refused, and never crashes", async (name) => {
  const dir = scratchDir();
  if (name === "wfdb") scratchFile("file.dat", Buffer.alloc(18, 1), dir);
  const property = fc.asyncProperty(damaged(SAMPLES[name]), (bytes) => expectSafe(scratchFile("file.hea", bytes, dir)));
  await fc.assert(property, { seed: 5, numRuns: RUNS });
});

test("a workbook with any text in its sheet is read or refused", async () => {
  const dir = scratchDir();
  const parts = unzipSync(BINARY.xlsx);
  const sheet = "xl/worksheets/sheet2.xml";
  const property = fc.asyncProperty(damaged(Buffer.from(parts[sheet])), (bytes) =>
    expectSafe(scratchFile("file.xlsx", zipSync({ ...parts, [sheet]: bytes }, { level: 0 }), dir)),
  );
  await fc.assert(property, { seed: 5, numRuns: RUNS });
});

test("any bytes as a WFDB record's annotations are read or refused", async () => {
  const dir = scratchDir();
  scratchFile("file.hea", WFDB_HEADER, dir);
  scratchFile("file.dat", Buffer.alloc(18, 1), dir);
  const property = fc.asyncProperty(fc.uint8Array({ maxLength: 60 }), (bytes) =>
    expectSafe(scratchFile("file.atr", Buffer.concat([bytes, Buffer.alloc(3)]), dir)),
  );
  await fc.assert(property, { seed: 5, numRuns: RUNS });
});

test.each([...Object.keys(BINARY), "packed MAT"])("a cut-off %s file is refused", async (name) => {
  await expect(readSignalFile(scratchFile("cut.bin", SAMPLES[name].subarray(0, -5)))).rejects.toThrow(
    /^cut\.bin is cut off or damaged/,
  );
});

test.each([
  ["an array's shape", replaced(BINARY.npy, "(4,), }          ", "(99999999999,), }"), /has 32 of 799999999992 bytes/],
  [
    "a count of records",
    replaced(BINARY.edf, "3       1       ", "999999991       "),
    /has 3 of 99999999 data records/,
  ],
  [
    "a pause",
    replaced(replaced(BINARY.edf, "EDF+C", "EDF+D"), "+2\u0014\u0014\0\0\0\0\0\0\0", "+9999999\u0014\u0014\0"),
    /pauses far longer/,
  ],
])("%s that the file cannot hold is refused, and not allocated", async (_, bytes, cause) => {
  await expect(readSignalFile(scratchFile("claim.bin", bytes))).rejects.toThrow(cause);
});

test("an archive is refused if what is wanted of it passes the limit, whatever size it claims", async () => {
  const bytes = Buffer.from(zipSync({ a: new Uint8Array(600), b: new Uint8Array(600) }));
  const path = scratchFile("two.zip", bytes);
  expect((await unzip(path, /a/, 1000)).get("a")).toEqual(Buffer.alloc(600));
  await expect(unzip(path, /a|b/, 1000)).rejects.toThrow(/unpacks to more than/);

  bytes.writeUInt32LE(10, bytes.lastIndexOf("PK\u0001\u0002") + 24);
  await expect(unzip(scratchFile("liar.zip", bytes), /a|b/, 1000)).rejects.toThrow(/b in it cannot be unpacked/);
});

test.each([" ", "1", '"', "sampl", "1,", "#", "\n", "0:", "("])(
  "a line of %j a hundred thousand times over does not stall the reader",
  async (piece) => {
    for (const text of [
      `${piece.repeat(100_000)}(\n1 2\n3 4\n5 6\n`,
      `a b\n${"1 2\n".repeat(20_000)}1${piece.repeat(100_000)}(\n`,
    ])
      await expectSafe(scratchFile("file.txt", text), [readReferences]);
  },
);

test("an HDF5 file that was refused is read once it has been mended", async () => {
  const dir = scratchDir();
  const broken = replaced(BINARY["MAT 7.3"], "SNOD", "????");
  await expect(readSignalFile(scratchFile("file.mat", broken, dir))).rejects.toThrow(/not valid HDF5/);
  expect((await readSignalFile(scratchFile("file.mat", BINARY["MAT 7.3"], dir))).channels).toHaveLength(3);
});
