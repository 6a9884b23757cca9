import { basename } from "node:path";
import { UserError } from "#core/errors.ts";
import { named } from "../file-fault.ts";
import { readHead } from "../input.ts";
import { foreignKind } from "../signatures.ts";
import { isProfile } from "../ti/read-profile.ts";
import * as capture from "./dca1000/capture.ts";
import { holdsPackets } from "./dca1000/stored-packets.ts";
import type { RadarFile, RadarFileOptions, RadarFormat } from "./radar-file.ts";
import { isBgt60tr13c, isDataCube, isFrameDump, isGuiRecording, isUartLog } from "./recognise.ts";

export { isProfile, readProfile, type ProfileFile } from "../ti/read-profile.ts";

/** The formats that can be told by their content. The first that recognises a file reads it. */
const RADAR_FORMATS: readonly RadarFormat[] = [
  { recognises: isDataCube, reader: () => import("./cube.ts") },
  { recognises: isGuiRecording, reader: () => import("./infineon/gui.ts") },
  { recognises: isBgt60tr13c, reader: () => import("./infineon/bgt60tr13c.ts") },
  { recognises: isFrameDump, reader: () => import("./infineon/frame-dump.ts") },
  { recognises: holdsPackets, reader: () => Promise.resolve(capture) },
  { recognises: isUartLog, reader: () => import("./uart-log.ts") },
];

/** Whether `openRadarFile` would try to read this file, and not refuse it as something else. */
export function isRadarFile(path: string, options: RadarFileOptions = {}): boolean {
  const head = readHead(path);
  return RADAR_FORMATS.some((format) => format.recognises(head, path, options)) || foreignKind(head) === undefined;
}

export async function openRadarFile(path: string, options: RadarFileOptions = {}): Promise<RadarFile> {
  const head = readHead(path);
  const format = RADAR_FORMATS.find((known) => known.recognises(head, path, options));
  try {
    if (format) return await (await format.reader()).open(path, options);
  } catch (error) {
    throw named(error, path);
  }

  const kind = isProfile(path) ? "a radar profile; choose the capture that was made with it" : foreignKind(head);
  if (kind === undefined) return capture.open(path, options);
  const [what, advice = "check that it is the right file"] = kind.split("; ");
  throw new UserError(
    `${basename(path)} is ${what}, not a radar capture. ${advice[0].toUpperCase()}${advice.slice(1)}.`,
  );
}
