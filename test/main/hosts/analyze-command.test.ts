import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { median } from "#core/dsp/statistics.ts";
import { builtInScene } from "#shared/built-in-scenes.ts";
import { cliJson, runCli } from "../../support/cli.ts";
import { dataPath, hasData } from "../../support/data.ts";
import { scratchDir } from "../../support/scratch.ts";

const medianOf = (bpm) => median(bpm.filter((rate) => rate !== null));

async function capture(name, changes, ...flags: string[]) {
  const dir = scratchDir();
  writeFileSync(join(dir, "scene.json"), JSON.stringify({ ...builtInScene(name), ...changes }));
  await cliJson("simulate", join(dir, "scene.json"), "--out", join(dir, "room.bin"), ...flags);
  return { dir, path: join(dir, "room.bin") };
}

test.skipIf(!hasData).each([
  ["auto", "auto"],
  ["ralu-jsr", "e-vsdr"],
])("%s and %s find the one person of the real capture, and their rates", async (localizer, estimator) => {
  const path = dataPath("radar/iwr6843-person/demo.bin");
  const result = await cliJson("analyze", path, "--window", "15", "--localizer", localizer, "--estimator", estimator);
  expect(result).toMatchObject({
    radar: { samples: 100, rx: 4, tx: 1, loops: 2, frameRateHz: 20, frameBytes: 3200 },
    durationS: 20,
  });
  expect(result.people).toHaveLength(1);
  const [{ rangeM, estimates }] = result.people;
  expect(rangeM).toBeCloseTo(0.7, 1);
  expect(estimates[estimator].timeS).toEqual([15, 16, 17, 18, 19, 20]);
  expect(Math.abs(medianOf(estimates[estimator].rrBpm) - 15.3)).toBeLessThan(1.5);
  expect(Math.abs(medianOf(estimates[estimator].hrBpm) - 69.4)).toBeLessThan(3);
});

test.each(["iwr1443boost", "iwr1843boost"])(
  "three people among furniture and a fan are placed within 15 cm and 5° in a capture of the %s",
  async (board) => {
    const { path } = await capture("three-people", { durationS: 10 }, "--board", board);
    for (const localizer of ["auto", "ralu-jsr"]) {
      const { people, simulated } = await cliJson("analyze", path, "--localizer", localizer);
      expect(simulated).toBe(true);
      expect(people).toHaveLength(3);
      for (const truth of builtInScene("three-people").people) {
        const isThere = ({ rangeM, azimuthDeg }) =>
          Math.abs(rangeM - truth.rangeM) <= 0.15 && Math.abs(azimuthDeg - truth.azimuthDeg) <= 5;
        expect(people.filter(isThere)).toHaveLength(1);
      }
    }
  },
);

test("a stored trial gives the same people and rates as the file that it came from", async () => {
  const { dir, path } = await capture("one-person", { durationS: 12 });
  const workspace = ["--workspace", join(dir, "Lab")];
  const flags = ["--estimator", "auto,e-vsdr", "--window", "8"];
  const { id } = await cliJson("import", path, ...workspace);
  expect((await cliJson("analyze", id, ...workspace, ...flags)).people).toEqual(
    (await cliJson("analyze", path, ...flags)).people,
  );
});

test.each([
  ["an empty file", (path) => writeFileSync(path, ""), /room\.bin is empty/],
  [
    "a file of another kind",
    (path) => writeFileSync(path, Buffer.concat([Buffer.from("%PDF-1.7\n"), Buffer.alloc(9000, 200)])),
    /room\.bin is a PDF/,
  ],
  [
    "an absurd profile",
    (path) => editProfile(path, /(profileCfg(?: \S+){9}) \d+/, "$1 999999999"),
    /room\.cfg.*samples/,
  ],
])("%s gets a short message, and leaves no trial", async (_, spoil, message) => {
  const { dir, path } = await capture("one-person", { durationS: 1 });
  spoil(path);
  const workspace = ["--workspace", join(dir, "Lab")];
  for (const command of ["analyze", "import"]) {
    const { code, stdout, stderr } = await runCli(command, path, ...workspace);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toMatch(message);
    expect(stderr.trim().split("\n")).toHaveLength(1);
  }
  expect(await cliJson("trials", ...workspace)).toEqual([]);
});

test("a table that does not say what it holds is asked about, and a bad cell or a profile is named", async () => {
  const { dir, path } = await capture("one-person", { durationS: 1 });
  writeFileSync(join(dir, "chest.csv"), "0.1\n0.2\n0.3\n");
  expect((await runCli("analyze", join(dir, "chest.csv"))).stderr).toContain("Say what it is with --signal");
  writeFileSync(join(dir, "chest.csv"), "time_s,phase\n0,0.1\n1,0.2 ca.\n2,0.3\n3,0.4\n");
  expect((await runCli("analyze", join(dir, "chest.csv"))).stderr).toContain('"0.2 ca." in line 3');
  expect((await runCli("analyze", path.replace(/bin$/, "cfg"))).stderr).toContain("is a radar profile");
});

function editProfile(capturePath, pattern, replacement) {
  const path = capturePath.replace(/bin$/, "cfg");
  writeFileSync(path, readFileSync(path, "utf8").replace(pattern, replacement));
}

test.each([
  [["analyze"], /missing required argument/],
  [["analyse", "x.bin"], /Did you mean analyze/],
  [["analyze", "x.bin", "--estimator", "guess"], /Choose from auto/],
  [["analyze", "x.bin", "--window", "soon"], /Give a number/],
  [["analyze", "x.bin", "--set", "e-vsdr.luck=1"], /e-vsdr has no setting "luck"/],
])("%j is a wrong call, and exits with 2", async (call, message) => {
  expect(await runCli(...call)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("the common options may stand before the command", async () => {
  const { code, stdout } = await runCli("--workspace", scratchDir(), "--json", "trials");
  expect([code, JSON.parse(stdout)]).toEqual([0, []]);
});
