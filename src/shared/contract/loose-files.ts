import { z } from "zod";
import { pathSchema } from "../importing.ts";
import { eventRequestSchema, fileAnalysisSchema, type FileFindings, scoreRequestSchema } from "../loose-files.ts";
import { call } from "./call.ts";

/** The titles of the tasks, by which the dialogs follow them. */
export const FILE_TASKS = {
  analyzeFile: "Analysing the file",
  scoreFiles: "Scoring the table",
  findFileEvents: "Finding beats or breaths",
} as const;

export const looseFileCalls = {
  analyzeFile: call(fileAnalysisSchema).returns<FileFindings>(),
  scoreFiles: call(scoreRequestSchema).returns<FileFindings>(),
  findFileEvents: call(eventRequestSchema).returns<FileFindings>(),
  /** Writes what was found, as the command line's `--json` gives it. */
  exportFindings: call(z.object({ id: z.int(), path: pathSchema })).returns<void>(),
};
