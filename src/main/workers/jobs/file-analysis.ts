import type { Analysis } from "#core/pipeline/analysis.ts";
import { analyzeChestSignal, analyzeRadar } from "#core/pipeline/analyze.ts";
import type { ChestSignal } from "#core/vitals/chest.ts";
import { type AnalysedInput, analysisJson, analysisTable } from "#shared/analysis-summary.ts";
import type { RadarSource } from "#shared/importing.ts";
import type { FileAnalysisRequest, TextTable } from "#shared/loose-files.ts";
import { isProfile, isRadarFile, openRadarFile } from "../../formats/radar/index.ts";

type OnProgress = (share: number) => void;

/** Analyses a capture or a chest signal without storing it. */
export async function analyzeFile(
  { source, request }: FileAnalysisRequest,
  onProgress: OnProgress,
): Promise<AnalysedInput> {
  const chest = source.signal || !isRadarFile(source.path, source) ? await readChest(source) : undefined;
  if (chest)
    return {
      radars: [],
      simulated: false,
      analysis: withWarnings(chest.warnings, analyzeChestSignal(chest.signal, request)),
    };
  const file = await openRadarFile(source.path, source);
  const analysis = analyzeRadar(file, request, onProgress);
  return { radars: file.radars, simulated: file.simulated, analysis: withWarnings(file.warnings, analysis) };
}

/** The same without its waveforms and maps, which need not leave the worker. */
export async function summariseFile(
  request: FileAnalysisRequest,
  onProgress: OnProgress,
): Promise<{ json: object; table: TextTable; warnings: string[] }> {
  const analysed = await analyzeFile(request, onProgress);
  return { json: analysisJson(analysed), table: analysisTable(analysed), warnings: analysed.analysis.warnings };
}

/** Undefined for a file that was only tried as a chest signal and holds no signal: the radar readers say best what it is. */
async function readChest(source: RadarSource): Promise<{ signal: ChestSignal; warnings: string[] } | undefined> {
  if (!source.signal && isProfile(source.path)) return undefined;
  const { chestSignalIn, readSignalFile } = await import("../../formats/signals/index.ts");
  const file = await readSignalFile(source.path).catch((error) => (source.signal ? Promise.reject(error) : undefined));
  return file && chestSignalIn(file, { ...source, skipReferences: true });
}

function withWarnings(warnings: readonly string[], analysis: Analysis): Analysis {
  return { ...analysis, warnings: [...warnings, ...analysis.warnings] };
}
