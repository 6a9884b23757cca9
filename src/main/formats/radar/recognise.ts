import { existsSync } from "node:fs";
import { extname } from "node:path";
import { inputSize, readHead } from "../input.ts";
import { isHdf5, isMat5, isNpy, isNpz, UART_MAGIC } from "../signatures.ts";
import { isText, skimText } from "../text.ts";
import { dumpedValues, MOST_DUMP_BYTES } from "./infineon/text-values.ts";
import type { RadarFileOptions } from "./radar-file.ts";

export const cubeSettingsPath = (path: string, { config }: RadarFileOptions): string =>
  config ?? `${path.slice(0, path.length - extname(path).length)}.json`;

export function isDataCube(head: Buffer, path: string, options: RadarFileOptions): boolean {
  const settingsPath = cubeSettingsPath(path, options);
  return (
    [isNpy, isNpz, isMat5, isHdf5].some((is) => is(head)) &&
    existsSync(settingsPath) &&
    /"(axes|bandwidthGHz)"/i.test(skimText(readHead(settingsPath)))
  );
}

export const isGuiBinary = (head: Buffer): boolean => head.toString("latin1", 0, 4) === "IFRB";

export const isGuiRecording = (head: Buffer): boolean =>
  isGuiBinary(head) || /^\W*IFRT\b/m.test(skimText(head.subarray(0, 1024)));

/** A NumPy array of four axes. */
export const isBgt60tr13c = (head: Buffer): boolean =>
  isNpy(head) && /'shape':\s*\((\s*\d+L?,){3}\s*\d+L?,?\s*\)/.test(head.toString("latin1"));

export const isFrameDump = (head: Buffer, path: string): boolean =>
  inputSize(path) <= MOST_DUMP_BYTES && isText(head) && dumpedValues(path) !== null;

export const isUartLog = (head: Buffer): boolean => head.includes(UART_MAGIC);
