import { z } from "zod";
import { alignRequestSchema, type TrialAlignment } from "../aligning.ts";
import { analysisRequestSchema } from "../analysis.ts";
import {
  EXPORT_FORMATS,
  type OpenedArchive,
  SHARED_CHOICES,
  type Verification,
  type Withdrawal,
  type Written,
} from "../keeping.ts";
import { nameSchema, noteSchema, participantSchema, type Study, type Trial, trialIdSchema } from "../trial.ts";
import { call } from "./call.ts";

const trialIds = z.object({ trialIds: z.array(trialIdSchema) });
const path = z.string().min(1);
const participant = z.object({ study: nameSchema, code: nameSchema });

export const trialChangesSchema = z.object({
  name: nameSchema.optional(),
  study: nameSchema.optional(),
  condition: noteSchema.optional(),
  operator: noteSchema.optional(),
  notes: noteSchema.optional(),
  participants: z.array(nameSchema).optional(),
});

export const studyCalls = {
  listStudies: call(z.object({}), "trials").returns<Study[]>(),
  createStudy: call(z.object({ name: nameSchema })).returns<void>(),
  /** Makes a study of simulated trials, unless it is there, and gives its name. */
  openDemoStudy: call(z.object({})).returns<string>(),
  updateStudy: call(
    z.object({ study: nameSchema, name: nameSchema.optional(), ethicsReference: noteSchema.optional() }),
  ).returns<void>(),
  deleteStudy: call(z.object({ study: nameSchema })).returns<void>(),
  saveParticipant: call(z.object({ study: nameSchema, participant: participantSchema })).returns<void>(),

  listTrials: call(z.object({ study: nameSchema.optional(), bin: z.boolean().optional() }), "trials").returns<
    Trial[]
  >(),
  getTrial: call(z.object({ trialId: trialIdSchema }), "trials").returns<Trial>(),
  updateTrials: call(trialIds.extend({ changes: trialChangesSchema })).returns<void>(),
  binTrials: call(trialIds).returns<void>(),
  restoreTrials: call(trialIds).returns<void>(),
  eraseTrials: call(trialIds).returns<void>(),
  planWithdrawal: call(participant, "trials").returns<Withdrawal>(),
  eraseParticipant: call(participant.extend({ shared: z.enum(SHARED_CHOICES) })).returns<Withdrawal>(),

  alignTrials: call(alignRequestSchema).returns<TrialAlignment[]>(),

  exportTrial: call(
    z.object({
      trialId: trialIdSchema,
      format: z.enum(EXPORT_FORMATS),
      path,
      withSignals: z.boolean().default(true),
      /** Default: the trial's latest. */
      analysis: analysisRequestSchema.optional(),
    }),
  ).returns<Written>(),
  archiveStudy: call(z.object({ study: nameSchema, path })).returns<Written>(),
  openArchive: call(z.object({ path, study: nameSchema.optional() })).returns<OpenedArchive>(),
  verifyWorkspace: call(z.object({ repair: z.boolean() })).returns<Verification>(),
};
