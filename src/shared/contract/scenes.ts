import { z } from "zod";
import type { Recording, Scene } from "#core/simulate/scene.ts";
import { dacSchema, recordingSourceSchema } from "../phantom.ts";
import { sceneSchema } from "../scene.ts";
import { nameSchema, type Trial, trialIdSchema } from "../trial.ts";
import { call } from "./call.ts";

export interface SceneEntry {
  name: string;
  scene: Scene;
  /** It comes with the app, and cannot be changed. */
  builtIn: boolean;
}

const path = z.string().min(1);
const scene = z.object({ scene: sceneSchema });

export const sceneCalls = {
  listScenes: call(z.object({}), "documents").returns<SceneEntry[]>(),
  /** `replaces` is the name that it had; without that, the name must be new. */
  saveScene: call(scene.extend({ name: nameSchema, replaces: nameSchema.optional() })).returns<void>(),
  deleteScene: call(z.object({ name: nameSchema })).returns<void>(),
  /** Gives the new scene's name. */
  importScene: call(z.object({ path })).returns<string>(),
  exportScene: call(scene.extend({ path })).returns<void>(),
  simulateTrial: call(scene.extend({ study: nameSchema, name: nameSchema })).returns<Trial>(),
  /** Writes a .zip of the capture and its side files, and gives the warnings. */
  exportCapture: call(scene.extend({ path, board: z.string().optional(), config: path.optional() })).returns<
    string[]
  >(),

  readRecording: call(recordingSourceSchema).returns<{ recording: Recording; warnings: string[] }>(),
  exportDrive: call(scene.extend({ dac: dacSchema, path })).returns<void>(),
  attachDrive: call(
    scene.extend({ trialId: trialIdSchema, offsetS: z.number(), participants: z.array(nameSchema).optional() }),
  ).returns<Trial>(),
};
