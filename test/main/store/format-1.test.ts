// The sample is what scripts/make-format-sample.ts wrote in format 1. Every later version must open it as it is.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyzeTrial } from "#main/services/analysis/analysis.ts";
import { openArchive } from "#main/services/keeping/archiving.ts";
import type { Context } from "#main/services/context.ts";
import { findRig } from "#main/services/recording/rigs.ts";
import { trialTruth } from "#main/services/annotation/truth.ts";
import { listAnalysisRecords, loadAnalysis } from "#main/store/analyses.ts";
import { annotationState, listHistory } from "#main/store/annotations.ts";
import { listAttached, loadAttached } from "#main/store/estimates.ts";
import { listStudies } from "#main/store/studies.ts";
import { listTrials } from "#main/store/trials.ts";
import { verifyWorkspace } from "#main/store/verify.ts";
import { annotationSchema } from "#shared/annotations.ts";
import { scratchContext } from "../../support/keeping.ts";
import { scratchDir } from "../../support/scratch.ts";

const SAMPLE = join(import.meta.dirname, "../../fixtures/format-1");

async function expectWholeStudy(context: Context) {
  const { workspace } = context;
  expect(verifyWorkspace(workspace)).toMatchObject({ problems: [], trials: 2 });
  expect(listStudies(workspace)).toMatchObject([
    {
      name: "Sample 试验",
      ethicsReference: "None: simulated",
      participants: [{ code: "P01" }, { code: "P02", ageYears: 30 }],
    },
  ]);
  const [radar, chest] = listTrials(workspace);
  expect(radar).toMatchObject({
    name: "Radar",
    durationS: 12,
    simulated: true,
    radars: [{ frames: 120, lostFrames: 2 }],
  });
  expect(chest).toMatchObject({ notes: "=1+1 Müller", references: [{ samples: 1000 }, { samples: 45 }] });

  const { people } = await analyzeTrial(context, radar.id, { localizer: "max-power", estimators: ["fft"] });
  expect(people[0].position!.rangeM).toBeCloseTo(1.6, 0);
  const [monitored] = (await trialTruth(workspace, radar.id)).truths;
  expect(monitored.rate("hr", { startS: 0, endS: 12 }).bpm).toBe(71);
  const [truth] = (await trialTruth(workspace, chest.id)).truths;
  expect(truth.rate("rr", { startS: 5, endS: 35 }).bpm).toBeCloseTo(14, 1);
  expect(truth.rate("hr", { startS: 5, endS: 35 }).bpm).toBeCloseTo(66, 6);

  const { annotations, undo, redo } = annotationState(workspace, chest.id);
  expect(new Set(annotations.map((each) => annotationSchema.parse({ ...each, id: undefined }).kind)).size).toBe(10);
  expect([undo, redo, listHistory(workspace, chest.id).length]).toEqual(["One of each kind", "Second thought", 3]);
  const [person] = loadAnalysis(workspace, listAnalysisRecords(workspace, chest.id)[0].id).people;
  expect(person.chest.samples).toHaveLength(400);
  expect(person.estimates["fft-zp"].hrBpm.at(-1)).toBeCloseTo(66, 0);
  expect(loadAttached(workspace, listAttached(workspace, chest.id)[0])).toEqual({ timeS: [35, 40], hrBpm: [67, 67] });
}

test("a workspace of format 1 opens, with all that it held", async () => {
  const dir = scratchDir();
  cpSync(join(SAMPLE, "workspace"), dir, { recursive: true });
  const context = scratchContext(dir);
  await expectWholeStudy(context);
  expect(findRig(context.workspace, "Bench").radars).toMatchObject([{ device: "simulated", scene: "one-person" }]);
}, 60_000);

test("an archive of format 1 opens, with all that it held", async () => {
  const context = scratchContext();
  await openArchive(context, join(SAMPLE, "study.chestwave"));
  await expectWholeStudy(context);
}, 60_000);
