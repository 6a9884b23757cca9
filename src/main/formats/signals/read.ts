import { basename, parse } from "node:path";
import { CHANNEL_KIND_TITLES, isReferenceKind } from "#shared/channel-kinds.ts";
import { FileFault, named } from "../file-fault.ts";
import { readHead } from "../input.ts";
import { foreignKind, signedKind } from "../signatures.ts";
import { hdf5 } from "./arrays/hdf5.ts";
import { json } from "./arrays/json.ts";
import { mat5 } from "./arrays/mat5.ts";
import { npy } from "./arrays/npy.ts";
import { npz } from "./arrays/npz.ts";
import { edf } from "./edf/read.ts";
import { kindByName } from "./kinds.ts";
import { wordsOf } from "./labels.ts";
import { BY_ITS_NAME } from "./select.ts";
import type { SignalFile, SignalFormat } from "./signal-file.ts";
import { biopac } from "./tables/biopac.ts";
import { csv } from "./tables/csv.ts";
import { empatica } from "./tables/empatica.ts";
import { labChart } from "./tables/labchart.ts";
import { NoTable } from "./tables/layout.ts";
import { openSignals } from "./tables/opensignals.ts";
import { xlsx } from "./tables/xlsx.ts";
import { wav } from "./wav.ts";
import { wfdb } from "./wfdb/record.ts";

/** The first that recognises a file reads it. */
const SIGNAL_FORMATS: readonly SignalFormat[] = [
  npy,
  npz,
  xlsx,
  mat5,
  hdf5,
  wav,
  edf,
  wfdb,
  openSignals,
  biopac,
  labChart,
  empatica,
  json,
  csv,
];

const OLD_OFFICE_SIGNATURE = "\xD0\xCF\x11\xE0";

/** All that a file of signals holds, whatever its format. */
export async function readSignalFile(path: string): Promise<SignalFile> {
  const head = readHead(path);
  const format = SIGNAL_FORMATS.find((candidate) => candidate.recognises(head, path));
  try {
    if (!format) throw unknownFormat(head);
    const contents = await format.read(path);
    const file = { paths: [path], marks: [], startedAtMs: null, startTimeOfDayS: null, warnings: [], ...contents };
    nameChannels(file, parse(path).name);
    return file;
  } catch (error) {
    // Some formats begin as text, and are better named for what they are.
    throw named(error instanceof NoTable && format === csv && signedKind(head) ? unknownFormat(head) : error, path);
  }
}

function unknownFormat(head: Buffer): FileFault {
  if (head.toString("latin1", 0, 4) === OLD_OFFICE_SIGNATURE)
    return new FileFault("is an old Excel file, or one with a password. Save it as XLSX or CSV, without one.");
  const [what, advice] = foreignKind(head)?.split("; ") ?? [];
  if (advice) return new FileFault(`is ${what}: ${advice}.`);
  return new FileFault(
    `is ${what ? `${what}, and so ` : ""}in no format of signals that Chestwave reads. Export it as CSV, XLSX, EDF, WFDB, MAT, NPY or WAV.`,
  );
}

/** Gives each channel a name of its own, and the kind that its name, or else its file's, tells. */
function nameChannels({ channels, warnings, paths }: SignalFile, stem: string): void {
  const hasQ = channels.some(({ name }) => wordsOf(name) === "q");
  const uses = new Map<string, number>();
  for (const channel of channels) {
    channel.kind ??= hasQ && wordsOf(channel.name) === "i" ? "i" : kindByName(channel.name, channel);
    if (channel.kind === null && channels.length === 1) {
      channel.kind = kindByName(stem, channel);
      if (isReferenceKind(channel.kind))
        warnings.push(`${basename(paths[0])} was taken for ${CHANNEL_KIND_TITLES[channel.kind]} ${BY_ITS_NAME}`);
    }
    const name = channel.name || stem;
    uses.set(name, (uses.get(name) ?? 0) + 1);
    channel.name = uses.get(name) === 1 ? name : `${name} #${uses.get(name)}`;
  }
}
