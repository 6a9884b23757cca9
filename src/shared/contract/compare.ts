import { z } from "zod";
import type { LocalizerComparison, RateComparison } from "#core/evaluate/side-by-side.ts";
import type { RangeTime } from "#core/localize/range-time.ts";
import { VITALS } from "#core/signal.ts";
import { analysisRequestSchema } from "../analysis.ts";
import { FIGURE_FORMATS } from "../report.ts";
import { trialIdSchema } from "../trial.ts";
import { call } from "./call.ts";

const trial = z.object({ trialId: trialIdSchema });
const request = analysisRequestSchema;
const run = trial.extend({ request });

const figureSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("maps"), requests: z.array(request).max(32) }),
  z.object({ kind: z.literal("evidence"), request }),
  // The people that `request` finds are drawn on it.
  z.object({ kind: z.literal("range-time"), request: request.optional() }),
  z.object({ kind: z.literal("rates"), request, personId: z.int(), vital: z.enum(VITALS) }),
]);

export type ComparisonFigure = z.output<typeof figureSchema>;

export const compareCalls = {
  compareLocalizer: call(run, "annotations", "trials").returns<LocalizerComparison>(),
  compareRates: call(run, "annotations", "trials").returns<RateComparison>(),
  rangeAgainstTime: call(trial).returns<RangeTime>(),
  exportComparison: call(
    trial.extend({ figure: figureSchema, format: z.enum(FIGURE_FORMATS), path: z.string() }),
  ).returns<void>(),
};
