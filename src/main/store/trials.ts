import { UserError } from "#core/errors.ts";
import type { Trial, TrialOrigin, TrialStreams } from "#shared/trial.ts";
import { inTransaction } from "./database.ts";
import { enrol, ensureStudy } from "./studies.ts";
import type { Workspace } from "./workspace.ts";

/** What may be said about a trial, as opposed to what was measured. */
export type TrialDetails = Omit<Trial, keyof TrialStreams | "id">;

interface Row extends Omit<TrialDetails, "simulated" | "participants" | "origin"> {
  id: string;
  simulated: number;
  participants: string;
  origin: string;
  streams: string;
}

const SELECT_TRIALS = `
  SELECT trials.id, trials.name, studies.name AS study, state, streams, created_at AS createdAt,
         started_at AS startedAt, condition, operator, notes, simulated, participants, origin, deleted_at AS deletedAt
  FROM trials JOIN studies ON studies.id = study_id`;

/** Oldest first. Those in the bin are listed only when asked for, and then alone. */
export function listTrials({ db }: Workspace, { study, bin = false }: { study?: string; bin?: boolean } = {}): Trial[] {
  return db
    .prepare<object, Row>(
      `${SELECT_TRIALS} WHERE (deleted_at IS NOT NULL) = @bin AND (@study IS NULL OR studies.name = @study)
       ORDER BY created_at, trials.rowid`,
    )
    .all({ study: study ?? null, bin: Number(bin) })
    .map(toTrial);
}

export function trialsAndBin(workspace: Workspace, study: string): Trial[] {
  return [...listTrials(workspace, { study }), ...listTrials(workspace, { study, bin: true })];
}

export function findTrial({ db }: Workspace, id: string): Trial | undefined {
  const row = db.prepare<[string], Row>(`${SELECT_TRIALS} WHERE trials.id = ?`).get(id);
  return row && toTrial(row);
}

export function getTrial(workspace: Workspace, id: string): Trial {
  const trial = findTrial(workspace, id);
  if (!trial)
    throw new UserError(
      `There is no trial "${id}" in ${workspace.dir}. Studies lists them, as does \`chestwave trials\`.`,
    );
  return trial;
}

export function insertTrial(workspace: Workspace, trial: Trial): void {
  writeTrial(
    workspace,
    trial,
    `INSERT INTO trials (id, study_id, name, state, created_at, started_at, condition, operator, notes, simulated,
                         participants, origin, streams, deleted_at)
     VALUES (@id, @studyId, @name, @state, @createdAt, @startedAt, @condition, @operator, @notes, @simulated,
             @participants, @origin, @streams, @deletedAt)`,
  );
}

/** Changes what is given. Whoever has a reference in the trial stays among its participants. */
export function updateTrial(workspace: Workspace, id: string, changes: Partial<Omit<Trial, "id">>): Trial {
  return inTransaction(workspace.db, () => {
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    writeTrial(
      workspace,
      { ...getTrial(workspace, id), ...Object.fromEntries(given) },
      `UPDATE trials SET study_id = @studyId, name = @name, state = @state, started_at = @startedAt,
         condition = @condition, operator = @operator, notes = @notes, simulated = @simulated,
         participants = @participants, origin = @origin, streams = @streams, deleted_at = @deletedAt
       WHERE id = @id`,
    );
    return getTrial(workspace, id);
  });
}

export function deleteTrialRow({ db }: Workspace, id: string): void {
  db.prepare("DELETE FROM trials WHERE id = ?").run(id);
}

function writeTrial(workspace: Workspace, trial: Trial, sql: string): void {
  const { durationS, radars, references, checksum, raw } = trial;
  const codes = [...new Set([...trial.participants, ...references.map(({ participant }) => participant)])];
  inTransaction(workspace.db, () => {
    const studyId = ensureStudy(workspace, trial.study);
    enrol(workspace, studyId, codes);
    workspace.db.prepare(sql).run({
      ...trial,
      studyId,
      simulated: Number(trial.simulated),
      participants: JSON.stringify(codes),
      origin: JSON.stringify(trial.origin),
      streams: JSON.stringify({ durationS, radars, references, checksum, raw } satisfies TrialStreams),
    });
  });
}

function toTrial({ id, name, study, state, streams, ...row }: Row): Trial {
  return {
    id,
    name,
    study,
    state,
    ...(JSON.parse(streams) as TrialStreams),
    ...row,
    simulated: row.simulated === 1,
    participants: JSON.parse(row.participants) as string[],
    origin: JSON.parse(row.origin) as TrialOrigin,
  };
}
