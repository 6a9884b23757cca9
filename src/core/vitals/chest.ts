/** Why there is no chest sample at some moment. */
export type ChestGap = "data-lost" | "nobody-there";

/** One person's echo at one frame. */
export interface ChestEcho {
  /** The unwrapped phase of the localizer's best signal. It grows by 4π for each wavelength of range. */
  phaseRad: number;
  /** That signal before the phase was taken, as [re, im]. Absent when the input held only a phase. */
  iq?: readonly [number, number];
  /** The person's range bin on each antenna of each radar, as [antenna][re, im]; NaN where a radar lost the frame. */
  antennas?: Float32Array;
}

export type ChestSample = ChestEcho | ChestGap;

/** What is known of the radar behind some chest samples. */
export interface ChestSource {
  sampleRateHz: number;
  /** Null when the input is a phase from an unknown radar. */
  wavelengthM: number | null;
}

/** One person's signal that was extracted elsewhere. Lost samples are NaN. */
export type ChestSignal =
  | { form: "phase"; sampleRateHz: number; phaseRad: Float64Array }
  | { form: "displacement"; sampleRateHz: number; displacementMm: Float64Array }
  | { form: "iq"; sampleRateHz: number; i: Float64Array; q: Float64Array };
