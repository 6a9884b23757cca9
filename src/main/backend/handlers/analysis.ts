import type { analysisCalls } from "#shared/contract/analysis.ts";
import type { Handlers } from "#shared/contract/call.ts";
import { analyzeTrials, listAnalyses } from "../../services/analysis/analysis.ts";
import type { Context } from "../../services/context.ts";
import { deleteAnalysis } from "../../store/analyses.ts";

export const analysisHandlers = (context: Context): Handlers<typeof analysisCalls> => ({
  listAnalyses: ({ trialId }) => listAnalyses(context, trialId),
  analyzeTrials: ({ trialIds, request }) => analyzeTrials(context, trialIds, request),
  deleteAnalysis({ id }) {
    deleteAnalysis(context.workspace, id);
    context.emit("changed", "analyses");
  },
});
