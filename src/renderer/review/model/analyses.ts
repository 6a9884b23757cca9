import { useEffect, useEffectEvent, useState } from "react";
import { UserError } from "#core/errors.ts";
import type { AnalysisRequest } from "#core/pipeline/analysis.ts";
import { ESTIMATORS } from "#core/vitals/index.ts";
import type { AnalysisEntry } from "#shared/analysis.ts";
import type { AnalysisOutline } from "#shared/review.ts";
import { call, useCall } from "../../host/api.ts";
import { attempt } from "../../shell/toasts.tsx";

export interface AnalysisChoice {
  entries: AnalysisEntry[];
  chosen: AnalysisEntry | undefined;
  analysis: AnalysisOutline | undefined;
  /** Whether a stored analysis may still come. */
  loading: boolean;
  /** Why the chosen one cannot be read. */
  fault: string | undefined;
  choose: (id: number) => void;
  /** Runs it as a task, and then shows it. */
  run: (request: AnalysisRequest) => Promise<void>;
}

/** The trials that Review is analysing of its own accord, so that coming back to one does not ask again. */
const underWay = new Set<string>();

/** Shows the newest analysis by the wanted estimator, or by the default one, and runs that if the trial has none. */
export function useAnalyses(trialId: string, wanted: string | undefined): AnalysisChoice {
  const listed = useCall("listAnalyses", { trialId });
  const [chosenId, choose] = useState<number>();
  const entries = listed.data ?? [];
  const byEstimator = (name: string | undefined): AnalysisEntry | undefined =>
    entries.findLast((each) => each.estimator === name);
  const chosen =
    entries.find(({ id }) => id === chosenId) ??
    byEstimator(wanted) ??
    byEstimator(ESTIMATORS[0].name) ??
    entries.at(-1);
  const id = chosen?.id;
  const outline = useCall("analysisOutline", id === undefined ? null : { analysisId: id }, { keepPrevious: true });

  const run = async (request: AnalysisRequest): Promise<void> => {
    const [outcome] = await call("analyzeTrials", { trialIds: [trialId], request });
    if (!outcome.analyses) throw new UserError(outcome.error);
    choose(outcome.analyses[0]?.id);
  };
  const runFirst = useEffectEvent(() => {
    const isKnown = ESTIMATORS.some(({ name }) => name === wanted);
    const isLacking = isKnown ? !byEstimator(wanted) : entries.length === 0;
    if (!isLacking || underWay.has(trialId)) return;
    underWay.add(trialId);
    attempt(() => run(isKnown ? { estimators: [wanted!] } : {}).finally(() => underWay.delete(trialId)));
  });
  useEffect(() => {
    if (listed.isSuccess) runFirst();
  }, [listed.isSuccess]);

  const analysis = id === undefined ? undefined : outline.data;
  const loading = listed.isPending || outline.isLoading;
  return { entries, chosen, analysis, loading, fault: outline.error?.message, choose, run };
}
