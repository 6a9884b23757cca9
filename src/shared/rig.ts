import { z } from "zod";

const text = z.string().trim().min(1);
const udpPort = z.int().min(1).max(65_535);

/** In the first radar's frame: y along its boresight, x towards positive azimuth. */
const placement = {
  position: z.object({ xM: z.number(), yM: z.number() }).optional(),
  headingDeg: z.number().min(-180).max(180).optional(),
  /** From a calibration against a reflector, as [antenna][re, im]. */
  antennaGains: z.array(z.number()).optional(),
};

export const tiDca1000Settings = z.object({
  device: z.literal("ti-dca1000"),
  board: text,
  config: text,
  cliPort: text,
  card: z.object({ address: z.ipv4(), commandPort: udpPort.default(4096) }),
  host: z.object({ address: z.ipv4(), commandPort: udpPort.default(4096), dataPort: udpPort.default(4098) }),
  ...placement,
});

export const tiUartSettings = z.object({
  device: z.literal("ti-uart"),
  board: text,
  config: text,
  cliPort: text,
  dataPort: text,
  ...placement,
});

export const position2goSettings = z.object({
  device: z.literal("position2go"),
  port: text,
  samples: z.int().positive().optional(),
  chirps: z.int().positive().optional(),
  superframeMs: z.number().positive().optional(),
  /** Between the two receivers, where a board differs from the usual one. */
  rxSpacingMm: z.number().positive().optional(),
  ...placement,
});

export const simulatedSettings = z.object({
  device: z.literal("simulated"),
  /** A built-in or saved scene's name, or the path of a scene file. */
  scene: text,
  ...placement,
});

export const shimmer3Settings = z.object({
  device: z.literal("shimmer3"),
  port: text,
  participant: text.optional(),
});

export const contecSettings = z.object({
  device: z.literal("contec"),
  port: text,
  participant: text.optional(),
});

export const radarSettings = z.discriminatedUnion("device", [
  tiDca1000Settings,
  tiUartSettings,
  position2goSettings,
  simulatedSettings,
]);

export const sensorSettings = z.discriminatedUnion("device", [shimmer3Settings, contecSettings]);

export const MOST_LOSS_SHARE = 0.5;
export const MOST_EMULATED_DRIFT_PPM = 10_000;

const faultsSchema = z.object({
  /** The share of each device's packets that never arrive. */
  lossShare: z.number().min(0).max(MOST_LOSS_SHARE).optional(),
  /** How much too fast the devices' clocks run. */
  driftPpm: z.number().min(-MOST_EMULATED_DRIFT_PPM).max(MOST_EMULATED_DRIFT_PPM).optional(),
});

export const rigSchema = z.object({
  radars: z.array(radarSettings).min(1).max(16),
  references: z.array(sensorSettings).max(64).default([]),
  /** Its devices are emulated, so its trials are marked as simulated. */
  emulated: z.boolean().optional(),
  /** For practice: Chestwave itself emulates the devices, playing this scene, and uses none of their ports. */
  emulateScene: text.optional(),
  /** What goes wrong with the devices of `emulateScene`. */
  emulateFaults: faultsSchema.optional(),
});

export type TiDca1000Settings = z.infer<typeof tiDca1000Settings>;
export type TiUartSettings = z.infer<typeof tiUartSettings>;
export type Position2goSettings = z.infer<typeof position2goSettings>;
export type Shimmer3Settings = z.infer<typeof shimmer3Settings>;
export type ContecSettings = z.infer<typeof contecSettings>;
export type RadarSettings = z.infer<typeof radarSettings>;
export type SensorSettings = z.infer<typeof sensorSettings>;
export type Rig = z.infer<typeof rigSchema>;

export const DEVICE_TITLES: Record<(RadarSettings | SensorSettings)["device"], string> = {
  "ti-dca1000": "TI radar with DCA1000",
  "ti-uart": "TI radar",
  position2go: "Position2Go",
  simulated: "Simulated radar",
  shimmer3: "Shimmer3",
  contec: "Contec oximeter",
};

export function isSimulated(rig: Rig): boolean {
  return (
    rig.emulated === true || rig.emulateScene !== undefined || rig.radars.some(({ device }) => device === "simulated")
  );
}

export const DEMO_RIG_NAME = "Demo rig";
