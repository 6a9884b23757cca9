import { VITAL_UNITS } from "#core/signal.ts";
import { PATTERN_SHAPES } from "#core/simulate/pattern-rhythm.ts";
import { RADAR_PRESETS } from "#core/simulate/radar-presets.ts";
import { SLEEP_POSITION_TITLES } from "#shared/sleep.ts";

export interface FieldWords {
  label: string;
  unit?: string;
  hint?: string;
  /** What an empty field means. */
  empty?: string;
  choices?: Record<string, string>;
}

const titlesOf = (table: Record<string, { title: string }>): Record<string, string> =>
  Object.fromEntries(Object.entries(table).map(([name, { title }]) => [name, title]));

/** What the form calls each field of a scene. Limits and defaults come from the scene's schema. */
export const FIELD_WORDS = {
  radar: { label: "Radar", choices: titlesOf(RADAR_PRESETS) },
  frameRateHz: { label: "Frame rate", unit: "Hz", empty: "The radar's" },
  inPhaseOnly: { label: "The I channel alone" },
  durationS: { label: "Duration", unit: "s" },
  seed: { label: "Seed", hint: "The same seed gives the same data." },
  snrDb: { label: "SNR", unit: "dB", hint: "Of an echo of strength 1, per sample." },
  antennaGainErrorDb: { label: "Antenna gain error", unit: "dB" },
  antennaPhaseErrorDeg: { label: "Antenna phase error", unit: "°" },
  lostFrameShare: { label: "Share of frames lost" },
  adcBits: { label: "ADC width", unit: "bits", empty: "Exact" },

  rangeM: { label: "Range", unit: "m" },
  azimuthDeg: { label: "Azimuth", unit: "°" },
  strength: { label: "Strength of echo" },
  posture: { label: "Posture", empty: "Same", choices: { seated: "Seated", ...SLEEP_POSITION_TITLES } },
  pattern: { label: "Pattern", choices: titlesOf(PATTERN_SHAPES) },
  breathsPerMin: { label: "Breathing rate", unit: VITAL_UNITS.rr, empty: "Usual" },
  beatsPerMin: { label: "Heart rate", unit: VITAL_UNITS.hr, empty: "Usual" },
  breathMm: { label: "Depth of breath", unit: "mm" },
  beatMm: { label: "Depth of heartbeat", unit: "mm" },
  extended: { label: "A whole torso, not one point" },
  swayMm: { label: "Sway", unit: "mm" },
  arrivesS: { label: "Arrives", unit: "s", empty: "Before" },
  leavesS: { label: "Leaves", unit: "s", empty: "Never" },

  startS: { label: "Start", unit: "s" },
  endS: { label: "End", unit: "s" },
  sizeMm: { label: "Size", unit: "mm" },
  extraRangeM: { label: "Extra range", unit: "m" },
  relativeStrength: { label: "Relative strength" },
  vibrationHz: { label: "Vibration", unit: "Hz" },
  vibrationMm: { label: "Amplitude", unit: "mm" },
  antenna: { label: "Antenna" },
  depthDb: { label: "Depth", unit: "dB" },
} satisfies Record<string, FieldWords>;

export type FieldName = keyof typeof FIELD_WORDS;
