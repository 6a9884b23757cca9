import { z } from "zod";
import { type AnalysisEntry, analysisRequestSchema, type TrialAnalyses } from "../analysis.ts";
import { trialIdSchema } from "../trial.ts";
import { call } from "./call.ts";

export const analysisCalls = {
  listAnalyses: call(z.object({ trialId: trialIdSchema }), "analyses").returns<AnalysisEntry[]>(),
  /** Runs whatever is missing or stale, as a task. */
  analyzeTrials: call(z.object({ trialIds: z.array(trialIdSchema), request: analysisRequestSchema })).returns<
    TrialAnalyses[]
  >(),
  deleteAnalysis: call(z.object({ id: z.int() })).returns<void>(),
};
