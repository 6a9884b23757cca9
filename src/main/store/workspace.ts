import { mkdirSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { UserError } from "#core/errors.ts";
import { explainFileError } from "../formats/file-error.ts";
import { type Database, openDatabase } from "./database.ts";
import { WORKSPACE_MIGRATIONS } from "./schema/index.ts";

/** A folder that holds all of a lab's work, and can be copied as it is. */
export interface Workspace {
  dir: string;
  db: Database;
}

/** Opens the workspace in a folder, making both if need be. */
export function openWorkspace(folder: string): Workspace {
  const dir = resolve(folder);
  try {
    mkdirSync(join(dir, "trials"), { recursive: true });
  } catch (error) {
    throw explainFileError(error, `Cannot use ${dir} as the workspace`);
  }
  const db = openDatabase(cataloguePath(dir), WORKSPACE_MIGRATIONS);
  return { dir, db };
}

/** Opens a workspace for as long as it is held with `using`, as a worker does. */
export function borrowWorkspace(folder: string): Workspace & Disposable {
  const workspace = openWorkspace(folder);
  return { ...workspace, [Symbol.dispose]: () => void workspace.db.close() };
}

export const cataloguePath = (workspaceDir: string): string => join(workspaceDir, "workspace.sqlite");

export function trialDir(workspace: Workspace, trialId: string): string {
  return join(workspace.dir, "trials", trialId);
}

/** Where a trial is put together until it is whole. */
export function stagingDir(workspace: Workspace, trialId: string = ""): string {
  return join(workspace.dir, "incoming", trialId);
}

/** Held by whichever process is recording or importing the trial. */
export function lockPath(workspace: Workspace, trialId: string): string {
  return join(workspace.dir, "locks", trialId);
}

/** The radar profiles of saved rigs, each in a folder that is named after its content. */
export const PROFILES_FOLDER = "profiles";

export const signalsPath = (dir: string): string => join(dir, "signals.sqlite");

export const rawPath = (dir: string): string => join(dir, "raw.bin");

/** A little space held back while recording, so that a trial can still be closed when the disk is full. */
export const reservePath = (dir: string): string => join(dir, "reserve.tmp");

/** An export must never take the place of the data that it came from. */
export function requireOutside(workspace: Workspace, path: string): void {
  const [top] = relative(workspace.dir, resolve(path)).split(sep);
  if (["trials", "incoming", "locks", PROFILES_FOLDER].includes(top) || top.startsWith("workspace.sqlite")) {
    throw new UserError(`${path} is among the workspace's own files. Choose another folder.`);
  }
}
