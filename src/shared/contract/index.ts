import type { z } from "zod";
import type { RecorderStatus } from "../recording.ts";
import type { MenuCommand } from "../screens.ts";
import { analysisCalls } from "./analysis.ts";
import { appCalls, type TaskStatus } from "./app.ts";
import type { OutputOf, Topic } from "./call.ts";
import { compareCalls } from "./compare.ts";
import { importingCalls } from "./importing.ts";
import { looseFileCalls } from "./loose-files.ts";
import { recordingCalls } from "./recording.ts";
import { reportCalls } from "./report.ts";
import { reviewCalls } from "./review.ts";
import { rigCalls } from "./rigs.ts";
import { sceneCalls } from "./scenes.ts";
import { sleepCalls } from "./sleep.ts";
import { studyCalls } from "./studies.ts";

/** Every call that the renderer can make, declared once. Both hosts carry this same contract. */
export const CALLS = {
  ...appCalls,
  ...studyCalls,
  ...analysisCalls,
  ...importingCalls,
  ...rigCalls,
  ...recordingCalls,
  ...reviewCalls,
  ...reportCalls,
  ...compareCalls,
  ...sleepCalls,
  ...sceneCalls,
  ...looseFileCalls,
};

export type CallName = keyof typeof CALLS;
export type CallInput<Name extends CallName> = z.input<(typeof CALLS)[Name]["input"]>;
export type CallOutput<Name extends CallName> = OutputOf<(typeof CALLS)[Name]>;

/** Everything that the main process tells the renderer unasked. */
export interface Events {
  changed: Topic;
  tasks: TaskStatus[];
  recorder: RecorderStatus;
  menu: MenuCommand;
}

export type AppEvent = { [Name in keyof Events]: { name: Name; payload: Events[Name] } }[keyof Events];
