import { describe, expect, test } from "vitest";
import { seededRandom } from "#core/dsp/random.ts";
import type { WaveformReference } from "#core/reference/reference.ts";
import {
  readChestSignal,
  readRateTable,
  readRateTables,
  readReferences,
  readSignalFile,
} from "#main/formats/signals/index.ts";
import { scratchFile, signalFixture, textLines } from "../../../support/files.ts";

const csv = (text: string | Buffer, name = "table.csv") => scratchFile(name, text);
const waveform = async (text: string, options = {}) =>
  (await readReferences(csv(text), options)).references[0] as WaveformReference;

describe("a table of rates", () => {
  const CLEAN = "time_s,rr_bpm,hr_bpm\n0,15.125,71.5\n1,15.25,\n2,,70\n3,14,72.25\n";
  const RATES = { timeS: [0, 1, 2, 3], rrBpm: [15.125, 15.25, null, 14], hrBpm: [71.5, null, 70, 72.25] };
  const withHeader = (header: string) => CLEAN.replace(/.*/, header);
  const withTimes = (header: string, ...times: string[]) =>
    withHeader(`${header},rr_bpm,hr_bpm`).replaceAll(/^\d/gm, (row) => times[Number(row)]);

  test.each([
    ["nothing odd", CLEAN],
    ["semicolons and decimal commas", CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
    ["semicolons and decimal points", CLEAN.replaceAll(",", ";")],
    ["tabs in UTF-16", Buffer.from(`\uFEFF${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
    ["quoted decimal commas", CLEAN.replaceAll(/(\d+)\.(\d+)/g, '"$1,$2"')],
    ["spaces after the commas", CLEAN.replaceAll(",", ", ")],
    [
      "columns lined up with spaces",
      "time (s)  RR (bpm)  HR (bpm)\n 0  15.125 71.5\n 1  15.25  nan\n 2  nan  70\n 3  14  72.25",
    ],
    ["a separator line and titles", `sep=,\nStudy 7, visit 2\nDate,2024-03-01\n\n${CLEAN}`],
    ["a header in a comment", `# written by hand\n# ${CLEAN}`],
    ["empty rows", CLEAN.replaceAll("\n", "\n,,\n\n")],
    ["words for none", CLEAN.replace("15.25,", "15.25,N/A").replace(",,", ",#DIV/0!,")],
    ["other letter case and words", withHeader("TIME,Respiratory Rate,HeartRate")],
    ["rates in words", withHeader("seconds,breaths/min,beats_per_minute")],
    ["a last line that is cut off", `${CLEAN}4,1`],
    ["bare names", withHeader("t,Breathing,Pulse")],
    ["German names", withHeader("Zeit,Atemfrequenz,Puls")],
    ["French names", withHeader("Temps (s),FR,FC")],
    ["Russian names", withHeader("Время (с),ЧД,ЧСС")],
    ["Korean names", withHeader("시간,호흡수,심박수")],
    ["Japanese names", withHeader("時間,呼吸数,心拍数")],
    ["a rule under its header", withHeader("time_s,rr_bpm,hr_bpm\n---,---,---")],
    [
      "JSON's list of rows",
      JSON.stringify(
        RATES.timeS.map((t, i) => ({ time_s: t, rr_bpm: RATES.rrBpm[i], hr_bpm: RATES.hrBpm[i] ?? undefined })),
      ),
    ],
    [
      "JSON's columns from pandas",
      JSON.stringify({
        time_s: Object.fromEntries(RATES.timeS.entries()),
        rr: Object.fromEntries(RATES.rrBpm.entries()),
        hr: Object.fromEntries(RATES.hrBpm.entries()),
      }),
    ],
    [
      "JSON that was typed",
      '// visit 2\n{"t": [0, 1, 2, 3], "rr": ["15.125", "15.25", "NA", "14"], "hr": [71.5, NaN, 70, 72.25],}',
    ],
    ["a row of units", withHeader("Time,RR,HR\ns,-,bpm")],
    ["units in its cells", withTimes("time", "0 s", "1 s", "2 s", "3 s")],
    [
      "an index and a column of notes",
      ',time_s,rr_bpm,hr_bpm,note\n0,0,15.125,71.5,\n1,1,15.25,,"moved,\nthen sat"\n2,2,,70,\n3,3,14,72.25,ok',
    ],
    ["R's row numbers", '"time_s" "rr_bpm" "hr_bpm"\n"1" 0 15.125 71.5\n"2" 1 15.25 NA\n"3" 2 NA 70\n"4" 3 14 72.25\n'],
    ["its header repeated", CLEAN.replace("2,,70", "time_s,rr_bpm,hr_bpm\n2,,70")],
    ["a closing line", `${CLEAN}Mean,14.8,71.3\n`],
    ["the newest row first", ["time_s,rr_bpm,hr_bpm", ...CLEAN.trim().split("\n").slice(1).reverse()].join("\n")],
    ["milliseconds", withTimes("Time (ms)", "0", "1000", "2000", "3000")],
    ["milliseconds that it does not name", withTimes("time", "0", "1000", "2000", "3000")],
    ["Unix seconds", withTimes("timestamp", "1700000000", "1700000001", "1700000002", "1700000003")],
    ["Unix milliseconds", withTimes("timestamp", "1700000000000", "1700000001000", "1700000002000", "1700000003000")],
    ["a clock that passes midnight", withTimes("time", "23:59:58", "23:59:59", "00:00:00", "00:00:01")],
    ["a twelve-hour clock", withTimes("time", "11:59:58 AM", "11:59:59 AM", "12:00:00 PM", "12:00:01 PM")],
    [
      "a spreadsheet's day numbers",
      withTimes("time", ...[0, 1, 2, 3].map((second) => String(45_419.5 + second / 86_400))),
    ],
    ["a separator line that is out of date", `sep=;\n${CLEAN}`],
    ["a stopwatch", withTimes("time", "0:00", "0:01", "0:02", "0:03")],
    [
      "dates that read two ways",
      withTimes("time", "01/02/2024 23:59:58", "01/02/2024 23:59:59", "02/02/2024 0:00:00", "02/02/2024 0:00:01"),
    ],
  ])("with %s gives the clean table's rates", async (_, text) => {
    expect(await readRateTable(csv(text))).toMatchObject(RATES);
  });

  test.each([
    ["2024-03-25T10:00:00Z", Date.UTC(2024, 2, 25, 10)],
    ["2024-03-25 10:00:00.25+02:00", Date.UTC(2024, 2, 25, 8, 0, 0, 250)],
    ["25.03.2024 10:00:00", new Date(2024, 2, 25, 10).getTime()],
    ["3/25/2024 10:00 PM", new Date(2024, 2, 25, 22).getTime()],
    ["25-Mar-2024 10:00:00", new Date(2024, 2, 25, 10).getTime()],
    ["Mar 25 2024 10:00:00", new Date(2024, 2, 25, 10).getTime()],
    ["01/02/2024 10:00:00", null],
  ])("that starts at %s knows when that was, or that it cannot know", async (time, startedAtMs) => {
    expect((await readRateTable(csv(`time,hr\n${time},70\n`))).startedAtMs).toBe(startedAtMs);
  });

  test("joins a column of dates to a column of times", async () => {
    const table = await readRateTable(csv("Date;Time;HR\n2024-03-25;23:59:59;70\n2024-03-26;00:00:01;71\n"));
    expect(table).toMatchObject({ timeS: [0, 2], startedAtMs: new Date(2024, 2, 25, 23, 59, 59).getTime() });
  });

  test("is put on another's clock when both have one", async () => {
    const [later] = await readRateTables(
      csv("time,hr\n00:00:10,70\n00:00:11,70\n"),
      csv("time,hr\n23:59:50,70\n00:00:10,70\n"),
    );
    expect(later.timeS).toEqual([20, 21]);
  });

  test("comes from the sheet of a workbook that has one, with its dates", async () => {
    expect(await readRateTable(signalFixture("openpyxl-rates.xlsx"))).toMatchObject({
      timeS: [0, 1, 2],
      hrBpm: [71.5, null, 73],
      rrBpm: [15, 15.5, 16],
      startedAtMs: new Date(2024, 4, 6, 23, 59, 59).getTime(),
    });
  });

  test.each([
    [CLEAN.replace("15.25", "15.2x"), /"15\.2x" in line 3, where rr_bpm needs a number/],
    [CLEAN.replace("15.125", "about 15"), /"about 15" in line 2/],
    [CLEAN.replace("14,72.25", "14,72,25"), /more cells in line 5/],
    ["time\thr\n1,000\t70\n2,000\t71\n", /1,000, whose comma may mark decimals or thousands/],
    ["hr\n70\n7o\n71\n72\n73\n", /"7o" in line 3/],
    ["time_s,rr_bpm,hr_bpm\n", /no table of numbers/],
    ["time_s,value\n0,1\n1,2\n", /no column of rates, only value/],
    ["rr_bpm,hr_bpm\n15,70\n16,71\n", /no time column/],
    ["time_s,hr_true,hr_radar\n0,70,71\n1,70,72\n", /one rate twice: hr_true, hr_radar/],
  ])("that cannot be read says why (%#)", async (text, cause) => {
    await expect(readRateTable(csv(text))).rejects.toThrow(cause);
  });
});

describe("a waveform's times", () => {
  const ROWS = 5000;
  const table = (stamp: (row: number) => string | number | null, header = "time_s,ecg") =>
    `${header}\n${textLines(ROWS, (row) => (stamp(row) === null ? "" : `${stamp(row)},${row}`))}`;
  const lateS = ((random) => Array.from({ length: ROWS }, () => 0.012 * random.uniform()))(seededRandom(1));

  test.each<[string, number, (row: number) => string | number]>([
    ["exact", 250, (row) => row / 250],
    ["rounded to milliseconds", 512, (row) => (row / 512).toFixed(3)],
    ["rounded to nearly a step", 80, (row) => (row / 80).toFixed(2)],
    ["rounded to more than a step", 360, (row) => (row / 360).toFixed(2)],
    ["cut to whole seconds", 100, (row) => Math.floor(row / 100)],
    ["those of packets' arrival", 130, (row) => (73 * Math.ceil((row + 1) / 73)) / 130 + lateS[Math.floor(row / 73)]],
    ["late by more than a step", 100, (row) => row / 100 + lateS[row]],
    ["Unix times", 250, (row) => (1.7e9 + row / 250).toFixed(3)],
  ])("that are %s give its rate and lose nothing", async (_, rateHz, stamp) => {
    const { sampleRateHz, samples } = await waveform(table(stamp));
    expect([sampleRateHz, samples.length, samples[ROWS - 1]]).toEqual([rateHz, ROWS, ROWS - 1]);
  });

  test.each([
    ["one sample", 6, (row: number) => row === 700, 0],
    ["every twentieth sample", 6, (row: number) => row % 20 === 7, 0],
    ["two seconds, under rounded times", 2, (row: number) => row >= 1000 && row < 1500, 2],
  ])("that skip %s leave a gap, and nothing slides", async (_, decimals, isLost, slack) => {
    const { sampleRateHz, samples } = await waveform(
      table((row) => (isLost(row) ? null : (row / 250).toFixed(decimals))),
    );
    expect(sampleRateHz).toBeCloseTo(250, 0);
    expect(Math.max(...samples.map((row, slot) => Math.abs(row - slot) || 0))).toBeLessThanOrEqual(slack);
  });

  test("keep a device's drift from its nominal rate", async () => {
    expect((await waveform(table((row) => (row / 250.025).toFixed(6)))).sampleRateHz).toBeCloseTo(250.025, 4);
  });

  test("that are uneven are interpolated", async () => {
    const timeS = (row: number) => row / 50 + (row / 2000) ** 2;
    const { sampleRateHz, samples } = await waveform(
      `time_s,belt\n${textLines(ROWS, (row) => `${timeS(row)},${timeS(row)}`)}`,
    );
    expect(samples[2000]).toBeCloseTo(2000 / sampleRateHz, 6);
  });

  test("that start late are counted from the first, with the events beside them", async () => {
    const text = `time_s,ecg,r_peaks\n${textLines(300, (row) => `${100 + row / 100},${row},${Number(row === 150)}`)}`;
    const { references, warnings } = await readReferences(csv(text));
    expect(references[1]).toMatchObject({ form: "events", timeS: [1.5] });
    expect(warnings.join()).toMatch(/start at 100 s/);
  });

  test("that are whole steps of no stated unit raise a question, which the rate settles", async () => {
    const text = table((row) => 4 * row, "time,ecg");
    await expect(waveform(text)).rejects.toThrow(/unit of its times.*--rate/);
    expect((await waveform(text, { rateHz: 250 })).samples).toHaveLength(ROWS);
  });

  test("that start again, or leap, are refused", async () => {
    await expect(waveform(table((row) => (row % 3000) / 250))).rejects.toThrow(/jump back/);
    await expect(waveform(table((row) => row / 250 + (row > 99 ? 5e7 : 0)))).rejects.toThrow(
      /far longer than its data/,
    );
  });

  test("serve a slower channel that has a value in every few rows", async () => {
    const text = `time_s,ecg,belt\n${textLines(500, (row) => `${row / 250},${row},${row % 10 === 0 ? row : ""}`)}`;
    const { sampleRateHz, samples } = await waveform(text, { kind: "breath" });
    expect([sampleRateHz, samples.length, samples[3]]).toEqual([25, 50, 30]);
  });
});

test.each([
  ["ECG\n0,5\n-1,25\n2\n", {}],
  ["0,5\n-1,25\n2\n", { kind: "ecg" }],
  ["Sampling rate: 10 Hz\n0.5\n-1.25\n2\n", { kind: "ecg", rateHz: undefined }],
  ["a;b\n9;0,5\n9;\u22121,25\n9;2\n", { kind: "ecg", channels: ["B"] }],
])("a single column is read whatever its decimal mark (%#)", async (text, options) => {
  const { sampleRateHz, samples } = await waveform(text, { rateHz: 10, ...options });
  expect([sampleRateHz, ...samples]).toEqual([10, 0.5, -1.25, 2]);
});

test.each([
  ["beat_time_s\n1\n1.8\n2.7\n", "table.csv", {}],
  ["1\n1.8\n2.7\n", "beats.txt", {}],
  ["time,event\n1,beat\n1.5,cough\n1.8,Beat\n2.7,beat\n", "table.csv", {}],
  ["R peaks\n100\n180\n270\n", "table.csv", { rateHz: 100 }],
  ["time_s,RR (ms)\n1.8,800\n2.7,900\n", "table.csv", {}],
])("beats are read from times, labels, sample numbers or intervals (%#)", async (text, name, options) => {
  const { references } = await readReferences(csv(text, name), options);
  expect(references).toMatchObject([
    { form: "events", vital: "hr", timeS: [1, 1.8, 2.7].map((time) => expect.closeTo(time, 9)) },
  ]);
});

test("intervals that lost some rows are bridged by their stamps, and no beat is made up", async () => {
  const { references } = await readReferences(csv("time_s,ibi_ms\n1,1000\n2.2,1000\n20,1000\n"));
  expect(references).toMatchObject([{ timeS: [0, 1, 2, 19, 20] }]);
});

test("a chest signal is brought to millimetres, and the references beside it come along", async () => {
  const path = csv("time_s,Displacement (cm),ECG\n0,0.1,5\n0.05,0.2,6\n0.1,,7\n");
  expect(await readChestSignal(path, {})).toMatchObject({
    signal: { form: "displacement", sampleRateHz: 20, displacementMm: Float64Array.of(1, 2, NaN) },
    references: [{ kind: "ecg", sampleRateHz: 20 }],
  });
});

describe("a vendor's export", () => {
  test("from BIOPAC has its counts and time column set aside", async () => {
    const head =
      "rest.acq\nRecording on: 2025-02-21 11:05:38.634\n0.5 msec/sample\n2 channels\nECG100C\nmV\nRSP100C\nVolts\n";
    const { channels, startedAtMs } = await readSignalFile(
      csv(`${head}min\tCH1\tCH2\t\n\t3\t3\t\n0\t0.1\t4\t\n8e-6\t0.2\t5\t\n2e-5\t0.3\t6\t\n`),
    );
    expect(channels).toMatchObject([
      { name: "ECG100C", kind: "ecg", unit: "mV", sampleRateHz: 2000, values: Float64Array.of(0.1, 0.2, 0.3) },
      { name: "RSP100C", kind: "breath", values: Float64Array.of(4, 5, 6) },
    ]);
    expect(startedAtMs).toBe(new Date("2025-02-21T11:05:38.634").getTime());
  });

  test("from Vernier has a time column for each run", async () => {
    const header = '"Data Set 1:Time(s)","Data Set 1:Force(N)","Data Set 2:Time(s)","Data Set 2:Force(N)"';
    const belt = await waveform(`${header}\n0,1,0,7\n0.1,2,0.05,8\n0.2,3,0.1,9\n0.3,4,,\n`, {
      channels: ["Data Set 2:Force"],
    });
    expect(belt).toMatchObject({ kind: "breath", unit: "N", sampleRateHz: 20, samples: Float64Array.of(7, 8, 9) });
  });

  test("of Polar's ECG keeps the sensor's time and the phone's start", async () => {
    const row = (index: number) =>
      `2022-04-25T11:39:02.${300 + 10 * (index >> 3)};${599_616_000_000_000_000n + 7_692_308n * BigInt(index)};${(index / 0.13).toFixed(4)};${index}`;
    const file = await readReferences(
      csv(`Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]\n${textLines(100, row)}`),
    );
    expect(file.references).toMatchObject([{ kind: "ecg", unit: "uV", sampleRateHz: 130 }]);
    expect(file.startedAtMs).toBe(new Date("2022-04-25T11:39:02.300").getTime());
  });

  test("from OpenSignals keeps a gap where its counter skips", async () => {
    const device = {
      "sampling rate": 100,
      column: ["nSeq", "A1"],
      label: ["A1"],
      sensor: ["PZT"],
      resolution: [4, 10],
    };
    const text = `# OpenSignals Text File Format\n# ${JSON.stringify({ a: device })}\n# EndOfHeader\n14\t1\t\n15\t2\t\n1\t4\t\n`;
    expect(await waveform(text)).toMatchObject({ kind: "breath", samples: Float64Array.of(1, 2, NaN, 4) });
  });
});
