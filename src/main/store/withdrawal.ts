import { messageOf, UserError } from "#core/errors.ts";
import type { SharedChoice, Withdrawal } from "#shared/keeping.ts";
import type { Study, Trial } from "#shared/trial.ts";
import { inTransaction, scrub } from "./database.ts";
import { countErasure } from "./erasures.ts";
import { codesIn, deleteParticipant } from "./participants.ts";
import {
  detailsName,
  documentsNaming,
  redactDocument,
  redactProfiles,
  redactSignals,
  redactStudy,
  redactTrial,
} from "./redaction.ts";
import { getStudy, listStudies } from "./studies.ts";
import { eraseTrial } from "./trial-lifecycle.ts";
import { getTrial, trialsAndBin, updateTrial } from "./trials.ts";
import type { Workspace } from "./workspace.ts";

const STILL_READ = "Another Chestwave is reading this workspace. The last traces leave the disk when it closes.";

/** A code means one person within its study. Trials in the bin count too. */
export function planWithdrawal(workspace: Workspace, study: string, code: string): Withdrawal {
  const { participants } = getStudy(workspace, study);
  const theirs = theirTrials(workspace, study, code);
  if (theirs.length === 0 && !participants.some((each) => each.code === code)) {
    const known = participants.map((each) => each.code).join(", ") || "nobody";
    throw new UserError(`"${study}" has no participant "${code}". It has ${known}.`);
  }
  const isShared = (trial: Trial): boolean => codesIn(workspace, trial).size > 1;
  const { namesakes, studies, models, onlyFrom } = reachOf(workspace, study, code);
  const rigs = documentsNaming(workspace, code, onlyFrom).filter(({ kind }) => kind === "rig");
  const mentioning = studies.filter(
    (name) => name !== study && trialsAndBin(workspace, name).some((trial) => detailsName(trial, code)),
  );
  return {
    own: theirs.filter((trial) => !isShared(trial)),
    shared: theirs.filter(isShared),
    warnings: [
      ...models.map((name) => `The sleep model "${name}" goes too, as it learnt from their trials.`),
      ...rigs.map(({ name }) => `The rig "${name}" loses their code. Check it, and say who wears its sensors.`),
      ...mentioning.map((name) => `Trials of "${name}" mention ${code}, and the code is struck out there too.`),
      ...namesakes.map((name) => `"${name}" also has a ${code}. If that is the same person, erase them there too.`),
    ],
  };
}

/**
 * For whoever has called `beginErasure`.
 * Their entry in the study goes last, so that after a crash they are still listed, and it can be run again.
 */
export async function withdraw(
  workspace: Workspace,
  study: string,
  code: string,
  choice: SharedChoice,
): Promise<Withdrawal> {
  const plan = planWithdrawal(workspace, study, code);
  const { studies, models, onlyFrom } = reachOf(workspace, study, code);
  for (const name of models) {
    workspace.db.prepare("DELETE FROM documents WHERE kind = 'sleep-model' AND name = ?").run(name);
  }
  for (const { id } of [...plan.own, ...(choice === "erase" ? plan.shared : [])]) eraseTrial(workspace, id);

  const warnings = new Set(plan.warnings);
  for (const { id } of studies.flatMap((name) => trialsAndBin(workspace, name))) {
    const isShared = plan.shared.some((trial) => trial.id === id);
    try {
      if (!redactSignals(workspace, id, code)) warnings.add(STILL_READ);
    } catch (error) {
      // Someone else's damaged trial must not stand in the way.
      if (isShared) throw error;
      warnings.add(`The file names within trial ${id} were not searched for their code. ${messageOf(error)}`);
    }
    if (isShared) removeRows(workspace, id, code);
    redactTrial(workspace, id, code);
  }
  if (onlyFrom === undefined) await redactProfiles(workspace, code);
  inTransaction(workspace.db, () => {
    for (const document of documentsNaming(workspace, code, onlyFrom)) redactDocument(workspace, document, code);
    deleteParticipant(workspace, study, code);
    for (const name of studies) redactStudy(workspace, name, code);
    countErasure(workspace);
  });
  if (!scrub(workspace.db)) warnings.add(STILL_READ);
  return { ...plan, warnings: [...warnings] };
}

function theirTrials(workspace: Workspace, study: string, code: string): Trial[] {
  return trialsAndBin(workspace, study).filter((trial) => codesIn(workspace, trial).has(code));
}

/** Where the code stands for them: in the whole workspace, unless another study has it too. */
interface Reach {
  /** The other studies that have it. */
  namesakes: string[];
  studies: string[];
  /** The sleep models that learnt from them. */
  models: string[];
  /** Their study, if the code must stay in what serves every study, such as rigs. */
  onlyFrom: string | undefined;
}

function reachOf(workspace: Workspace, study: string, code: string): Reach {
  const all = listStudies(workspace);
  const hasCode = ({ name, participants }: Study): boolean =>
    participants.some((each) => each.code === code) || theirTrials(workspace, name, code).length > 0;
  const namesakes = all.filter((each) => each.name !== study && hasCode(each)).map(({ name }) => name);
  const onlyFrom = namesakes.length > 0 ? study : undefined;
  const trialIds = JSON.stringify(theirTrials(workspace, study, code).map(({ id }) => id));
  // A model keeps samples of what it learnt from, even of a trial that has been erased since.
  const models = workspace.db.prepare<object, string>(
    `SELECT name FROM documents WHERE kind = 'sleep-model' AND (
       EXISTS (SELECT 1 FROM json_each(body, '$.entry.trialIds') WHERE value IN (SELECT value FROM json_each(@trialIds)))
       OR @code IN (SELECT value ->> 'participant' FROM json_each(body, '$.entry.participants'))
          AND (@onlyFrom IS NULL OR body ->> '$.entry.study' = @onlyFrom))`,
  );
  return {
    namesakes,
    studies: onlyFrom === undefined ? all.map(({ name }) => name) : [study],
    models: models.pluck().all({ trialIds, code, onlyFrom: onlyFrom ?? null }),
    onlyFrom,
  };
}

/** What was worked out from the radar data goes too, as it holds each person apart. */
function removeRows(workspace: Workspace, id: string, code: string): void {
  const { references, participants } = getTrial(workspace, id);
  const key = { id, code, kept: JSON.stringify(references.map((reference) => reference.id)) };
  const remove = (table: string, where: string = "true"): void =>
    void workspace.db.prepare(`DELETE FROM ${table} WHERE trial_id = @id AND (${where})`).run(key);
  const isGone = (referenceId: string): string =>
    `${referenceId} IS NOT NULL AND ${referenceId} NOT IN (SELECT value FROM json_each(@kept))`;
  inTransaction(workspace.db, () => {
    remove("annotations", `body ->> 'participant' = @code OR ${isGone("body ->> 'referenceId'")}`);
    remove("detections", isGone("reference_id"));
    remove("attached_estimates", "participant = @code");
    remove("analyses");
    remove("sleep_positions");
    pruneHistory(workspace, id);
    updateTrial(workspace, id, { participants: participants.filter((other) => other !== code) });
  });
}

/** An edit that touched only what is gone goes too. One that touched more loses its summary, which may tell of it. */
function pruneHistory({ db }: Workspace, trialId: string): void {
  const left = new Set(db.prepare("SELECT id FROM annotations WHERE trial_id = ?").pluck().all(trialId));
  const edits = db.prepare<[string], { id: number; added: string; removed: string }>(
    "SELECT id, added, removed FROM edits WHERE trial_id = ?",
  );
  for (const edit of edits.all(trialId)) {
    const before = [edit.added, edit.removed].map((json) => JSON.parse(json) as number[]);
    const after = before.map((ids) => ids.filter((id) => left.has(id)));
    if (after.flat().length === before.flat().length) continue;
    if (after.flat().length === 0) db.prepare("DELETE FROM edits WHERE id = ?").run(edit.id);
    else {
      const update = db.prepare(
        "UPDATE edits SET summary = 'Edit, partly erased', added = ?, removed = ? WHERE id = ?",
      );
      update.run(...after.map((ids) => JSON.stringify(ids)), edit.id);
    }
  }
}
