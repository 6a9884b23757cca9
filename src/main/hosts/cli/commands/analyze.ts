import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { median } from "#core/dsp/statistics.ts";
import { UserError } from "#core/errors.ts";
import type { Analysis, AnalysisRequest, RateSeries } from "#core/pipeline/analysis.ts";
import { VITALS } from "#core/signal.ts";
import { clockText, countText, numberText } from "#shared/text.ts";
import { analyzeFile, type FileAnalysis } from "../../../services/analysis/file-analysis.ts";
import { addAnalysisOptions, type AnalysisOptions, requestOf } from "../analysis-options.ts";
import { addInputOptions, type InputFlags, inputOptionsOf, radarJson } from "../input-options.ts";
import { addCommand, type CommonOptions, openCliContext, workspaceDirOf } from "../options.ts";
import { clearProgress, printProgress, printResult, printWarnings, table } from "../output.ts";
import { curbYoungHeap } from "../young-heap.ts";

type Options = CommonOptions & InputFlags & AnalysisOptions;

export function register(program: Command): void {
  const command = addCommand(program, "analyze <input>", "find the people and their rates in a file or a trial");
  addAnalysisOptions(addInputOptions(command)).action(async (input: string, options: Options) => {
    const request = requestOf(options, command);
    const onProgress = (share: number): void => {
      printProgress(`Analysing: ${Math.round(100 * share)}%`);
      curbYoungHeap();
    };
    const result =
      existsSync(input) || /[./\\]/.test(input)
        ? await analyzeFile(input, inputOptionsOf(options), request, onProgress)
        : await analyzeStored(input, options, request);
    clearProgress();
    printWarnings(result.analysis.warnings);
    printResult(options, toJson(result), () => toText(result));
  });
}

async function analyzeStored(id: string, options: Options, request: AnalysisRequest): Promise<FileAnalysis> {
  const unknown = new UserError(`"${id}" is neither a file nor a trial's id. \`chestwave trials\` lists the trials.`);
  if (!existsSync(join(workspaceDirOf(options), "workspace.sqlite"))) throw unknown;
  const { findTrial } = await import("../../../store/trials.ts");
  const { analyzeTrial } = await import("../../../services/analysis/analysis.ts");
  using context = await openCliContext(options);
  const trial = findTrial(context.workspace, id);
  if (!trial) throw unknown;
  const radars = trial.radars.flatMap(({ radar }) => radar ?? []);
  return { radars, simulated: trial.simulated, analysis: await analyzeTrial(context, id, request) };
}

function toJson({ radars, simulated, analysis }: FileAnalysis): object {
  const { durationS, localizer, estimators, lost, warnings } = analysis;
  const people = analysis.people.map(({ id, position, present, track, estimates }) => ({
    id,
    rangeM: position?.rangeM ?? null,
    azimuthDeg: position?.azimuthDeg ?? null,
    present,
    track,
    estimates,
  }));
  const radar = radars.length > 0 ? radarJson(radars[0]) : null;
  return { radar, durationS, simulated, localizer, estimators, people, lost, warnings };
}

function toText({ simulated, analysis }: FileAnalysis): string {
  const found = analysis.people.length > 0 ? countText(analysis.people.length, "person", "people") : "Nobody";
  const by = analysis.localizer ? `, located by ${analysis.localizer.name}` : "";
  const headline = `${found} in ${clockText(analysis.durationS)} of ${simulated ? "simulated " : ""}data${by}.`;
  if (analysis.people.length === 0) return headline;
  return [
    headline,
    "",
    rateTable(analysis),
    "",
    "Rates are medians a minute; each is followed by the share of windows that gave one.",
  ].join("\n");
}

function rateTable({ people }: Analysis): string {
  const header = ["Person", "Range (m)", "Azimuth (°)", "Estimator", "Breathing", "given", "Heart", "given", "Apneas"];
  const rows = people.flatMap(({ id, position, estimates }) =>
    Object.entries(estimates).map(([name, series]) => [
      String(id),
      numberText(position?.rangeM, 2),
      numberText(position?.azimuthDeg, 0),
      name,
      ...VITALS.flatMap((vital) => rateCells(series[`${vital}Bpm`])),
      numberText(series.apneas?.length, 0),
    ]),
  );
  return table(header, rows);
}

function rateCells(bpm: RateSeries["rrBpm"]): string[] {
  const given = bpm.filter((rate) => rate !== null);
  return given.length > 0
    ? [numberText(median(given)), `${Math.round((100 * given.length) / bpm.length)}%`]
    : ["–", "0%"];
}
