import { type ChannelKind, isChestKind } from "#shared/channel-kinds.ts";
import {
  DEFAULT_PARTICIPANT,
  pairByName,
  participantOf,
  type ParticipantRule,
  trialNameOf,
} from "#shared/file-names.ts";
import {
  type CaptureOptions,
  type ChannelPick,
  type ChannelPreview,
  DEFAULT_STUDY,
  type FilePreview,
  type Import,
} from "#shared/importing.ts";
import type { Trial } from "#shared/trial.ts";

/** A channel as the technician wants it. A null kind leaves it out, and a null rate is the file's own. */
export interface ChannelChoice {
  kind: ChannelKind | null;
  unit: string;
  rateHz: number | null;
}

/** A file, and all that has been said about it. What is absent is guessed. */
export interface Draft {
  preview: FilePreview;
  choices: ChannelChoice[];
  options: CaptureOptions;
  name?: string;
  participant?: string;
  startedAtMs?: number | null;
  offsetS?: number | null;
  /** For a reference, the key of its trial. For any file, LEFT_OUT. */
  home?: string | undefined;
}

export const LEFT_OUT = "left-out";

/** A trial that files go into: a new one, keyed by its radar file's path, or a stored one, keyed by its id. */
export interface Target {
  key: string;
  name: string;
  /** Empty for a stored trial. */
  path: string;
  radar: Draft | null;
  references: Draft[];
  /** Undefined while neither the file's name nor the technician has said. */
  participant: string | undefined;
  hasClock: boolean;
}

export interface Plan {
  /** Every trial that a file could go into. */
  targets: Target[];
  /** Those that some file does go into. */
  filled: Target[];
  leftOut: Draft[];
}

export function draftOf(preview: FilePreview): Draft {
  const choices = preview.channels.map(({ kind, isUsed, unit }) => ({
    kind: isUsed ? kind : null,
    unit,
    rateHz: null,
  }));
  return { preview, choices, options: {} };
}

export const isRadar = ({ preview, choices }: Draft): boolean =>
  preview.role === "capture" || choices.some(({ kind }) => isChestKind(kind));

const isReference = (draft: Draft) =>
  !isRadar(draft) &&
  (draft.choices.length === 0 ? draft.preview.marks > 0 : draft.choices.some(({ kind }) => kind !== null));

/** Pairs the files. References that come without a radar file go to the trial in view, or to their namesakes. */
export function planOf(drafts: Draft[], stored: Trial[], inView: string | undefined, rule: ParticipantRule): Plan {
  const wanted = drafts.filter(({ home }) => home !== LEFT_OUT);
  const fresh = wanted.filter(isRadar).map((radar): Target => {
    const { path } = radar.preview;
    const participant = radar.participant ?? participantOf(path, rule);
    return {
      key: path,
      name: radar.name ?? trialNameOf(path),
      path,
      radar,
      references: [],
      participant,
      hasClock: radar.preview.hasClock || Boolean(radar.startedAtMs),
    };
  });
  const old = stored.map(({ id, name, participants, startedAt }): Target => {
    return {
      key: id,
      name,
      path: "",
      radar: null,
      references: [],
      participant: participants.at(0),
      hasClock: startedAt !== null,
    };
  });
  const targets = [...fresh, ...old];
  const references = wanted.filter(isReference);
  const hasRadar = drafts.some(isRadar);
  const pairs = pairByName(
    hasRadar ? fresh : old,
    references.map(({ preview }) => preview.path),
  );
  for (const draft of references) {
    const chosen = targets.find(({ key }) => key === (draft.home ?? (hasRadar ? undefined : inView)));
    (chosen ?? pairs.get(draft.preview.path))?.references.push(draft);
  }
  const filled = targets.filter(({ radar, references }) => radar ?? references.length > 0);
  const placed = new Set(filled.flatMap(filesOf));
  return { targets, filled, leftOut: drafts.filter((draft) => !placed.has(draft)) };
}

export const filesOf = ({ radar, references }: Target): Draft[] => (radar ? [radar, ...references] : references);

/** Whose a reference is: as it was told, else the new trial's participant, else a code in its own name. */
export function participantFor(draft: Draft, { radar, participant }: Target): string {
  const shared = (radar && participant?.trim()) || undefined;
  return (
    draft.participant ?? shared ?? participantOf(draft.preview.path, "code") ?? (participant || DEFAULT_PARTICIPANT)
  );
}

/** The codes that a trial gains. A radar file that comes alone and names nobody adds none. */
export function participantsOf(target: Target): string[] {
  const codes = target.references.map((draft) => participantFor(draft, target));
  const hasOwnReference = target.radar?.choices.some(({ kind }) => kind !== null && !isChestKind(kind));
  if (hasOwnReference) codes.push(target.participant?.trim() || DEFAULT_PARTICIPANT);
  else if (codes.length === 0) codes.push(target.participant ?? "");
  return [...new Set(codes)].filter((code) => code.trim() !== "");
}

/** The study in view, or else the one last used, unless that would put real recordings among simulated ones alone. */
export function suggestedStudy(drafts: Draft[], trials: Trial[], inView: string | undefined): string {
  const isReal = drafts.some((draft) => isRadar(draft) && !draft.preview.capture?.simulated);
  const there = trials.filter(({ study }) => study === inView);
  const isAllSimulated = there.length > 0 && there.every(({ simulated }) => simulated);
  if (inView !== undefined && !(isReal && isAllSimulated)) return inView;
  return trials.findLast(({ simulated }) => !simulated)?.study ?? DEFAULT_STUDY;
}

/** The rate that a channel has when none is typed: its own, or that of a radar signal of just its length. */
export function standingRateHz(channel: ChannelPreview, target: Target | undefined): number | null {
  if (channel.sampleRateHz !== null || !target?.radar) return channel.sampleRateHz;
  const index = target.radar.choices.findIndex(({ kind }) => isChestKind(kind));
  const chest = target.radar.preview.channels[index];
  return chest?.samples === channel.samples && chest !== channel
    ? (target.radar.choices[index].rateHz ?? chest.sampleRateHz)
    : null;
}

/** Events are times already, and readings with their own times need no rate either. */
export function needsRate(channel: ChannelPreview, kind: ChannelKind | null): boolean {
  if (kind === null || kind === "beats" || kind === "breaths" || kind === "beat-intervals") return false;
  return !(channel.hasTimes && kind.endsWith("-rate"));
}

/** What must be settled before a file can be imported; null if nothing. */
export function questionOf({ preview, choices }: Draft, target: Target | undefined): string | null {
  if (preview.fault) return preview.fault;
  const chest = choices
    .map(({ kind }) => kind)
    .filter(isChestKind)
    .sort()
    .join();
  if (!["", "phase", "displacement", "i,q"].includes(chest))
    return "A trial has one radar signal: a phase, a displacement, or I with Q. Leave the others out.";
  const unrated = preview.channels.find(
    (channel, index) =>
      needsRate(channel, choices[index].kind) && (choices[index].rateHz ?? standingRateHz(channel, target)) === null,
  );
  return unrated ? `What is the sample rate of ${unrated.name}? The file does not say.` : null;
}

export const isReady = (target: Target): boolean =>
  target.name.trim() !== "" && filesOf(target).every((draft) => questionOf(draft, target) === null);

/** Files of one format with the same channels, so that what is said of one is likely true of the others. */
export function areAlike({ preview: a }: Draft, { preview: b }: Draft): boolean {
  const layoutOf = ({ role, format, channels }: FilePreview) =>
    [
      role,
      role === "signals" && format,
      ...channels.map(({ name, kind, sampleRateHz }) => [channels.length > 1 && name, kind, sampleRateHz === null]),
    ].join();
  return layoutOf(a) === layoutOf(b) && (a.fault === null) === (b.fault === null);
}

export function importOf(target: Target, study: string): Import {
  const picksOf = ({ preview, choices }: Draft) =>
    choices.flatMap(({ kind, unit, rateHz }, index): ChannelPick[] => {
      const channel = preview.channels[index];
      const inheritedHz =
        channel.sampleRateHz === null && needsRate(channel, kind) ? standingRateHz(channel, target) : null;
      return kind ? [{ name: channel.name, kind, unit, rateHz: rateHz ?? inheritedHz ?? undefined }] : [];
    });
  const references = target.references.map((draft) => ({
    path: draft.preview.path,
    picks: picksOf(draft),
    participant: participantFor(draft, target).trim() || undefined,
    offsetS: draft.offsetS ?? undefined,
  }));
  const { radar, key, name } = target;
  if (!radar) return { trialId: key, references };
  // A trial of several people is enrolled by its references alone.
  const participant = participantsOf(target).find((code) => code.trim() === target.participant?.trim());
  return {
    study,
    name,
    radar: { path: key, ...(radar.preview.role === "capture" ? radar.options : { picks: picksOf(radar) }) },
    participant: participant?.trim(),
    startedAtMs: radar.startedAtMs ?? undefined,
    references,
  };
}
