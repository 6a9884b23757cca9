import { z } from "zod";
import { pathSchema } from "../importing.ts";
import { eventRequestSchema, type FileEvents, type FileScores, scoreRequestSchema } from "../loose-files.ts";
import { call } from "./call.ts";

export const looseFileCalls = {
  scoreFiles: call(scoreRequestSchema).returns<FileScores>(),
  findFileEvents: call(eventRequestSchema).returns<FileEvents>(),
  /** Writes what was found, as the command line's `--json` gives it. */
  saveFindings: call(z.object({ json: z.string(), path: pathSchema })).returns<void>(),
};
