import { messageOf, UserError } from "#core/errors.ts";
import type { SharedChoice, Withdrawal } from "#shared/keeping.ts";
import type { Trial } from "#shared/trial.ts";
import { inTransaction, scrub } from "./database.ts";
import { codesIn, deleteParticipant } from "./participants.ts";
import {
  documentsNaming,
  redactDocument,
  redactSignals,
  redactStudy,
  redactTrial,
  type StoredDocument,
} from "./redaction.ts";
import { getStudy, listStudies } from "./studies.ts";
import { eraseTrial } from "./trial-lifecycle.ts";
import { getTrial, listTrials, trialsAndBin, updateTrial } from "./trials.ts";
import type { Workspace } from "./workspace.ts";

const STILL_READ = "Another Chestwave is reading this workspace. The last traces leave the disk when it closes.";

/** A code means one person within its study. Trials in the bin count too. */
export function planWithdrawal(workspace: Workspace, study: string, code: string): Withdrawal {
  const { participants } = getStudy(workspace, study);
  const theirs = trialsAndBin(workspace, study).filter((trial) => codesIn(workspace, trial).has(code));
  if (theirs.length === 0 && !participants.some((each) => each.code === code)) {
    const known = participants.map((each) => each.code).join(", ") || "nobody";
    throw new UserError(`"${study}" has no participant "${code}". It has ${known}.`);
  }
  const isShared = (trial: Trial): boolean => codesIn(workspace, trial).size > 1;
  const rigs = theirDocuments(workspace, study, code).filter(({ kind }) => kind === "rig");
  return {
    own: theirs.filter((trial) => !isShared(trial)),
    shared: theirs.filter(isShared),
    warnings: [
      ...modelsTaughtBy(workspace, theirs).map(
        (name) => `The sleep model "${name}" goes too, as it learnt from their trials.`,
      ),
      ...rigs.map(
        ({ name }) => `The rig "${name}" loses their code. Say who wears its sensors before it is next used.`,
      ),
      ...namesakeStudies(workspace, study, code).map(
        (name) => `"${name}" also has a ${code}. If that is the same person, erase them there too.`,
      ),
    ],
  };
}

/** Their entry in the study goes last, so that after a crash they are still listed, and it can be run again. */
export function withdraw(workspace: Workspace, study: string, code: string, choice: SharedChoice): Withdrawal {
  const plan = planWithdrawal(workspace, study, code);
  requireNoRecording(workspace);
  for (const name of modelsTaughtBy(workspace, [...plan.own, ...plan.shared])) {
    workspace.db.prepare("DELETE FROM documents WHERE kind = 'sleep-model' AND name = ?").run(name);
  }
  for (const { id } of [...plan.own, ...(choice === "erase" ? plan.shared : [])]) eraseTrial(workspace, id);

  const warnings = new Set(plan.warnings);
  for (const { id } of trialsAndBin(workspace, study)) {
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
  inTransaction(workspace.db, () => {
    for (const document of theirDocuments(workspace, study, code)) redactDocument(workspace, document, code);
    deleteParticipant(workspace, study, code);
    redactStudy(workspace, study, code);
  });
  if (!scrub(workspace.db)) warnings.add(STILL_READ);
  return { ...plan, warnings: [...warnings] };
}

/** Scrubbing rewrites the whole catalogue, and a recording's markers could not be saved meanwhile. */
function requireNoRecording(workspace: Workspace): void {
  const running = listTrials(workspace).find(({ state }) => state === "recording");
  if (running)
    throw new UserError(`Erasing a participant would hold up the recording of "${running.name}". Stop it first.`);
}

function namesakeStudies(workspace: Workspace, study: string, code: string): string[] {
  return listStudies(workspace)
    .filter(({ name, participants }) => name !== study && participants.some((each) => each.code === code))
    .map(({ name }) => name);
}

/** Rigs and scenes serve every study, so they keep a code for as long as any study has it. */
function theirDocuments(workspace: Workspace, study: string, code: string): StoredDocument[] {
  return documentsNaming(workspace, code, namesakeStudies(workspace, study, code).length > 0 ? study : undefined);
}

/** A model keeps samples of what it learnt from. */
function modelsTaughtBy({ db }: Workspace, trials: readonly Trial[]): string[] {
  const names = db.prepare(
    `SELECT DISTINCT name FROM documents, json_each(body, '$.entry.trialIds') AS taught
     WHERE kind = 'sleep-model' AND taught.value IN (SELECT value FROM json_each(?))`,
  );
  return names.pluck().all(JSON.stringify(trials.map(({ id }) => id))) as string[];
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
