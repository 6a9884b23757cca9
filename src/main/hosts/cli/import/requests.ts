// From the options of `import` to what the service takes.
import { resolve } from "node:path";
import type { Command } from "commander";
import type { ReferenceKind } from "#shared/channel-kinds.ts";
import { participantOf, type ParticipantRule, trialNameOf } from "#shared/file-names.ts";
import { DEFAULT_STUDY, type Import, type NewTrialImport, type ReferenceSource } from "#shared/importing.ts";
import { countText } from "#shared/text.ts";
import { type InputFlags, inputOptionsOf } from "../input-options.ts";
import type { CommonOptions } from "../options.ts";

export interface ImportOptions extends CommonOptions, InputFlags {
  study?: string;
  name?: string;
  start?: number;
  trial?: string;
  reference?: string[];
  referenceKind?: ReferenceKind[];
  referenceRate?: number[];
  referenceChannel?: string[];
  offset?: number[];
  participant?: string[];
  participantBy?: ParticipantRule;
}

export function requestOf(path: string | undefined, options: ImportOptions, command: Command): Import {
  const { trial: trialId, reference: references = [] } = options;
  if (trialId === undefined && path !== undefined) return newTrial(path, references, options, command);
  const paths = path === undefined ? references : [path, ...references];
  if (trialId === undefined || paths.length === 0) command.error("error: give a file or a folder to import.");
  return { trialId, references: sourcesOf(paths, options, command) };
}

export function newTrial(path: string, references: string[], options: ImportOptions, command: Command): NewTrialImport {
  const participant = options.participant?.[0] ?? participantOf(resolve(path), options.participantBy ?? "code");
  // In a trial of several people, each reference's name may say whose it is.
  const isNamed = !options.participant && !options.participantBy && participant === undefined;
  const sources = sourcesOf(references, options, command);
  return {
    study: options.study ?? DEFAULT_STUDY,
    name: options.name ?? trialNameOf(resolve(path)),
    radar: { path, ...inputOptionsOf(options) },
    participant,
    startedAtMs: options.start,
    references: sources.map((source) =>
      isNamed ? { ...source, participant: participantOf(source.path, "code") } : source,
    ),
  };
}

function sourcesOf(paths: string[], options: ImportOptions, command: Command): ReferenceSource[] {
  const pick = <Value>(flag: string, values: Value[] = [], index: number): Value | undefined => {
    if (values.length > 1 && values.length !== paths.length)
      command.error(
        `error: --${flag} is given ${values.length} times for ${countText(paths.length, "reference")}. Give it once, or once for each.`,
      );
    return values[values.length > 1 ? index : 0];
  };
  return paths.map((path, index) => ({
    path,
    kind: pick("reference-kind", options.referenceKind, index),
    rateHz: pick("reference-rate", options.referenceRate, index),
    channels:
      paths.length === 1
        ? options.referenceChannel
        : [pick("reference-channel", options.referenceChannel, index) ?? []].flat(),
    offsetS: pick("offset", options.offset, index),
    participant: pick("participant", options.participant, index),
  }));
}
