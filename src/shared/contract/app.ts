import { z } from "zod";
import type { FolderListing } from "../keeping.ts";
import { nameSchema } from "../trial.ts";
import { call } from "./call.ts";

export interface AppInfo {
  version: string;
  workspaceDir: string;
  /** How many participants have been erased from it. */
  erasures: number;
  /** The name of the computer's user, to suggest as the operator. */
  userName: string;
}

/** Long work that is under way. */
export interface TaskStatus {
  id: number;
  title: string;
  /** From 0 to 1; null while it cannot tell. */
  progress: number | null;
  canCancel: boolean;
}

export const appCalls = {
  appInfo: call(z.object({}), "documents").returns<AppInfo>(),
  /** Versions and the log, with nothing about any participant. */
  diagnostics: call(z.object({})).returns<string>(),
  listTasks: call(z.object({})).returns<TaskStatus[]>(),
  cancelTask: call(z.object({ id: z.int() })).returns<void>(),
  /** The folders in a folder; or, given a workspace, those beside it. */
  listFolders: call(z.object({ dir: z.string() })).returns<FolderListing>(),
  /** Opens the workspace that `dir` is, or makes one within it, and remembers it for the next start. */
  openWorkspace: call(z.object({ dir: z.string().min(1), newName: nameSchema.optional() })).returns<void>(),
};
