import type { Handlers } from "#shared/contract/call.ts";
import type { reportCalls } from "#shared/contract/report.ts";
import type { Context } from "../../services/context.ts";
import { attachEstimates, detachEstimates } from "../../services/reporting/report-estimates.ts";
import { planReport, usualEstimators } from "../../services/reporting/report-planning.ts";
import { reportPreviewer, writeReport } from "../../services/reporting/reporting.ts";
import { listAttached } from "../../store/estimates.ts";
import { listTrials } from "../../store/trials.ts";

export const reportHandlers = (context: Context): Handlers<typeof reportCalls> => ({
  reportChoices({ study }) {
    const trials = listTrials(context.workspace, { study });
    const attached = trials.flatMap(({ id }) => listAttached(context.workspace, id));
    return { estimators: usualEstimators(context, trials), attached };
  },
  reportDocument: reportPreviewer(context),
  async exportReport({ request, output, path }) {
    await writeReport(context, await planReport(context, request), output, path);
  },
  attachEstimates: (request) => attachEstimates(context, request),
  detachEstimates: (key) => void detachEstimates(context, key),
});
