import { type Position, distanceM } from "../../radar/radar.ts";

/** The paper keeps a target that has gone for two updates. */
const HELD_UPDATES = 2;
/** No one moves this far between two updates and is still lying down. */
const FARTHEST_JUMP_M = 1;

export interface Target {
  position: Position;
  /** The updates that it has been seen in, and those in a row that it has been missed in. */
  seen: number;
  missed: number;
}

/** The targets after an update: the closest pairs are matched first, and clusters that are left over are new. */
export function associate(targets: readonly Target[], clusters: readonly Position[]): Target[] {
  const pairs = targets
    .flatMap((target) => clusters.map((cluster) => ({ target, cluster, apartM: distanceM(target.position, cluster) })))
    .filter(({ apartM }) => apartM < FARTHEST_JUMP_M)
    .sort((a, b) => a.apartM - b.apartM);
  const [unmatched, unclaimed] = [new Set(targets), new Set(clusters)];
  for (const { target, cluster } of pairs) {
    if (!unmatched.has(target) || !unclaimed.delete(cluster)) continue;
    unmatched.delete(target);
    Object.assign(target, { position: cluster, seen: target.seen + 1, missed: 0 });
  }
  for (const target of unmatched) target.missed++;
  const kept = targets.filter(({ missed }) => missed <= HELD_UPDATES);
  return [...kept, ...[...unclaimed].map((position) => ({ position, seen: 1, missed: 0 }))];
}
