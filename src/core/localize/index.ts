import { auto } from "./auto/auto.ts";
import { caponCfar } from "./alizadeh/capon-cfar.ts";
import { jsr } from "./eder/jsr.ts";
import type { Localizer } from "./localizer.ts";
import { angleFft, calCir, lcmv, maxPower, music, sodMusic, std } from "./eder/baselines.ts";
import { raluJsr } from "./eder/ralu-jsr.ts";
import { rangeGate } from "./vignoli/range-gate.ts";
import { svdIca } from "./mercuri/svd-ica.ts";

export { knownPositions } from "./known-positions.ts";

/** Every localizer that can be chosen. The first is the default. */
export const LOCALIZERS: readonly Localizer[] = [
  auto,
  raluJsr,
  jsr,
  svdIca,
  caponCfar,
  angleFft,
  music,
  sodMusic,
  lcmv,
  calCir,
  maxPower,
  std,
  rangeGate,
];
