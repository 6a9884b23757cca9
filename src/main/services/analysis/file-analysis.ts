import type { Analysis, AnalysisRequest } from "#core/pipeline/analysis.ts";
import type { Radar } from "#core/radar/radar.ts";
import type { ChestSignal } from "#core/vitals/chest.ts";
import { isRadarFile, openRadarFile } from "../../formats/radar/index.ts";
import type { RadarFileOptions } from "../../formats/radar/radar-file.ts";
import { analyzeChestSignal, analyzeRadar } from "#core/pipeline/analyze.ts";

/** How to read a file of radar data: a capture, or with `signal` one extracted chest signal. */
export interface InputOptions extends RadarFileOptions {
  signal?: ChestSignal["form"] | undefined;
  rateHz?: number | undefined;
  channels?: string[] | undefined;
}

export interface FileAnalysis {
  radars: Radar[];
  simulated: boolean;
  analysis: Analysis;
}

/** Analyses a file without storing it. */
export async function analyzeFile(
  path: string,
  options: InputOptions,
  request: AnalysisRequest,
  onProgress?: (share: number) => void,
): Promise<FileAnalysis> {
  const chest = options.signal || !isRadarFile(path, options) ? await readChest(path, options) : undefined;
  if (chest)
    return {
      radars: [],
      simulated: false,
      analysis: withWarnings(chest.warnings, analyzeChestSignal(chest.signal, request)),
    };
  const file = await openRadarFile(path, options);
  const analysis = analyzeRadar(file, request, onProgress);
  return { radars: file.radars, simulated: file.simulated, analysis: withWarnings(file.warnings, analysis) };
}

/** Undefined for a file that was only tried as a chest signal and is none: the radar readers say best what it is. */
async function readChest(
  path: string,
  options: InputOptions,
): Promise<{ signal: ChestSignal; warnings: string[] } | undefined> {
  const { Question, readChestSignal } = await import("../../formats/signals/index.ts");
  try {
    return await readChestSignal(path, { ...options, skipReferences: true });
  } catch (error) {
    if (options.signal || error instanceof Question) throw error;
    return undefined;
  }
}

function withWarnings(warnings: readonly string[], analysis: Analysis): Analysis {
  return { ...analysis, warnings: [...warnings, ...analysis.warnings] };
}
