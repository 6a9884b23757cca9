import type { MessagePort } from "node:worker_threads";

/** The modules whose functions may run in a worker. Each is loaded there on first use. */
export const JOB_MODULES = {
  analysis: () => import("./jobs/analysis.ts"),
  simulation: () => import("./jobs/simulation.ts"),
  importing: () => import("./jobs/importing.ts"),
  truth: () => import("./jobs/truth.ts"),
  report: () => import("./jobs/report.ts"),
  keeping: () => import("./jobs/keeping.ts"),
  exporting: () => import("./jobs/exporting.ts"),
  compare: () => import("./jobs/compare.ts"),
  sleep: () => import("./jobs/sleep.ts"),
  phantom: () => import("./jobs/phantom.ts"),
  fileAnalysis: () => import("./jobs/file-analysis.ts"),
  fileEvents: () => import("./jobs/file-events.ts"),
  fileScores: () => import("./jobs/file-scores.ts"),
} satisfies Record<string, () => Promise<object>>;

export type JobModules = { [Name in keyof typeof JOB_MODULES]: Awaited<ReturnType<(typeof JOB_MODULES)[Name]>> };

/** A job takes one cloneable argument, and may say what share of its work is done. */
export type Job = (input: never, onProgress: (share: number) => void) => unknown;

export interface JobMessage {
  module: keyof JobModules;
  name: string;
  input: unknown;
  /** The words before a disk's fault. An error loses its code between threads, so it is explained in the worker. */
  failure: string;
  progressPort: MessagePort;
}

/** Errors lose their class between threads, so a UserError travels as a value. */
export type JobReply = { value: unknown } | { userError: string };
