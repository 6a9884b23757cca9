import { type Command, InvalidArgumentError } from "commander";
import { messageOf } from "#core/errors.ts";
import { LOCALIZERS } from "#core/localize/index.ts";
import type { SettingValues } from "#core/method.ts";
import type { AnalysisRequest } from "#core/pipeline/analysis.ts";
import { planAnalysis } from "#core/pipeline/plan.ts";
import type { Position } from "#core/radar/radar.ts";
import { SHORTEST_WINDOW_S } from "#core/vitals/bands.ts";
import { ESTIMATORS } from "#core/vitals/index.ts";
import { listOf, numberFrom, oneOf, repeatable } from "./options.ts";

interface Assignment {
  owner: string;
  key: string;
  value: string;
}

export interface AnalysisOptions {
  localizer?: string;
  estimator?: string[];
  people?: number;
  at?: Position[];
  window?: number;
  step?: number;
  range?: [number, number];
  azimuth?: [number, number];
  set?: Assignment[];
}

export function addAnalysisOptions(command: Command): Command {
  const localizers = LOCALIZERS.map(({ name }) => name);
  const estimators = [...ESTIMATORS.map(({ name }) => name), "all"];
  const choices = (names: string[]): string => `${names.join(", ")} (default: ${names[0]})`;
  return command
    .optionsGroup("Analysing:")
    .option("--localizer <name>", choices(localizers), oneOf(localizers))
    .option("--estimator <a,b>", choices(estimators), listOf(oneOf(estimators)))
    .option("--people <n>", "how many there are, for methods that cannot count", numberFrom(1, 16, { whole: true }))
    .option("--at <m,deg>", "a known position, instead of localizing; repeatable", repeatable(position))
    .option("--window <s>", "the window of a rate (default: the method's own)", numberFrom(SHORTEST_WINDOW_S, 600))
    .option("--step <s>", "how often a rate is reported (default: 1)", numberFrom(0.01, 600))
    .option("--range <min,max>", "where to look, in metres", interval(0, 1000))
    .option("--azimuth <min,max>", "where to look, in degrees", interval(-90, 90))
    .option("--set <method.setting=value>", "a setting, as `methods` lists them; repeatable", repeatable(assignment))
    .optionsGroup("Options:");
}

/** The request that the options make. A setting that no chosen method has is a wrong call. */
export function requestOf(options: AnalysisOptions, command: Command): AnalysisRequest {
  const request: AnalysisRequest = {
    localizer: options.localizer,
    estimators: options.estimator,
    people: options.people,
    at: options.at,
    windowS: options.window,
    stepS: options.step,
    rangeM: options.range,
    azimuthDeg: options.azimuth,
  };
  const { method: localizer } = planAnalysis(request).localizer;
  const localizerSettings: SettingValues = {};
  const estimatorSettings: Record<string, SettingValues> = {};
  for (const { owner, key, value } of options.set ?? []) {
    const estimator = ESTIMATORS.find(({ name }) => name === owner);
    // `auto` names both a localizer and an estimator: a setting goes to the one that has it.
    if (owner === localizer.name && (!estimator || key in localizer.settings)) localizerSettings[key] = value;
    else if (estimator) (estimatorSettings[owner] ??= {})[key] = value;
    else command.error(`error: --set names ${owner}, which is neither the chosen localizer nor an estimator.`);
  }
  const complete = { ...request, localizerSettings, estimatorSettings };
  try {
    planAnalysis(complete);
  } catch (error) {
    command.error(`error: ${messageOf(error)}`);
  }
  return complete;
}

function position(text: string): Position {
  const [range, azimuth, ...rest] = text.split(",");
  if (rest.length > 0) throw new InvalidArgumentError("Give metres and degrees, such as 1.3,-20.");
  return {
    rangeM: numberFrom(0.01, 1000)(range),
    azimuthDeg: azimuth === undefined ? null : numberFrom(-90, 90)(azimuth),
  };
}

function interval(low: number, high: number): (text: string) => [number, number] {
  return (text) => {
    const ends = text.split(",").map(numberFrom(low, high));
    if (ends.length === 2 && ends[0] < ends[1]) return [ends[0], ends[1]];
    throw new InvalidArgumentError("Give two numbers with a comma between them, the smaller first.");
  };
}

function assignment(text: string): Assignment {
  const match = /^([^.=]+)\.([A-Za-z]\w*)=(.+)$/.exec(text);
  if (!match) throw new InvalidArgumentError("Write it as METHOD.SETTING=VALUE.");
  return { owner: match[1], key: match[2], value: match[3] };
}
