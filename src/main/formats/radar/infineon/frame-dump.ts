import { basename } from "node:path";
import type { RadarFile } from "../radar-file.ts";
import type { GuiHeader } from "./gui-header.ts";
import { radarFileOf } from "./gui.ts";
import { DUMP_COUNTS_PER_UNIT, dumpedValues } from "./text-values.ts";

const FACTORY_SETTINGS: GuiHeader = {
  layout: { chirps: 16, rx: 2, samples: 64, parts: "blocks", antennasInterleaved: false, adcBits: 12 },
  sweep: { startHz: 24.025e9, endHz: 24.225e9 },
  framePeriodS: 0.15,
  countsPerUnit: DUMP_COUNTS_PER_UNIT,
};

/** One Position2Go frame with no header, as Infineon's example programs print it. */
export function open(path: string): RadarFile {
  const frames = [{ number: 0, values: dumpedValues(path) }];
  const file = radarFileOf(path, "Infineon Position2Go frame", { header: FACTORY_SETTINGS, frames: () => frames });
  const assumed = `${basename(path)} has no header, so 16 chirps of 64 samples over 200 MHz and a frame time of 150 ms are assumed.`;
  return { ...file, warnings: [`${assumed} One frame shows ranges, but no rates.`] };
}
