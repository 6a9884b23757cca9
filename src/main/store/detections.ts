import type { Detection } from "#core/reference/detection.ts";
import type { Envelope } from "#core/reference/envelope.ts";
import { decodeInPlace, encode } from "#shared/encoding.ts";
import { inTransaction } from "./database.ts";
import { findTrial } from "./trials.ts";
import type { Workspace } from "./workspace.ts";

/** All that needs a pass over a whole waveform. */
export interface Digest {
  detection: Detection;
  envelope: Envelope;
}

export interface DigestKey {
  trialId: string;
  referenceId: number;
  madeFrom: string;
}

export function findDigest({ db }: Workspace, key: DigestKey): Digest | undefined {
  const result = db
    .prepare(
      "SELECT result FROM detections WHERE trial_id = @trialId AND reference_id = @referenceId AND made_from = @madeFrom",
    )
    .pluck()
    .get(key) as Buffer | undefined;
  return result && (decodeInPlace(result) as Digest);
}

/** A reference that was removed while its detection ran gets none, as it may be of someone who has withdrawn. */
export function saveDigest(workspace: Workspace, key: DigestKey, digest: Digest): void {
  const { db } = workspace;
  const row = { ...key, result: encode(digest) };
  inTransaction(db, () => {
    if (!findTrial(workspace, key.trialId)?.references.some(({ id }) => id === key.referenceId)) return;
    db.prepare(
      `INSERT OR REPLACE INTO detections (trial_id, reference_id, made_from, result)
       VALUES (@trialId, @referenceId, @madeFrom, @result)`,
    ).run(row);
  });
}

/** The envelope is a likeness of the waveform, so it must go when that is removed. */
export function forgetDigest({ db }: Workspace, trialId: string, referenceId: number): void {
  db.prepare("DELETE FROM detections WHERE trial_id = ? AND reference_id = ?").run(trialId, referenceId);
}
