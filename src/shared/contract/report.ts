import { z } from "zod";
import type { ReportDocument } from "#report/document.ts";
import {
  type AttachedEstimates,
  attachRequestSchema,
  reportOutputSchema,
  reportRequestSchema,
  type SheetName,
} from "../report.ts";
import { nameSchema, trialIdSchema } from "../trial.ts";
import { call } from "./call.ts";

export interface ReportChoices {
  /** What a report shows until others are chosen. */
  estimators: string[];
  attached: AttachedEstimates[];
}

export interface ShownReport extends ReportDocument {
  /** The tables that would export with no row. */
  emptySheets: SheetName[];
}

export const reportCalls = {
  reportChoices: call(z.object({ study: nameSchema }), "trials", "analyses", "annotations").returns<ReportChoices>(),
  /** Runs whatever analysis is missing or stale, as a task. A newer call cancels an older one. */
  reportDocument: call(reportRequestSchema, "trials", "annotations").returns<ShownReport>(),
  exportReport: call(
    z.object({ request: reportRequestSchema, output: reportOutputSchema, path: z.string() }),
  ).returns<void>(),
  attachEstimates: call(attachRequestSchema).returns<AttachedEstimates & { warnings: string[] }>(),
  detachEstimates: call(
    z.object({ trialId: trialIdSchema, method: nameSchema, participant: nameSchema }),
  ).returns<void>(),
};
