import type { Trial } from "./trial.ts";

/** What a trial can be exported as, by file extension. */
export const SIGNAL_EXPORTS = ["csv", "edf", "mat", "npz", "json"] as const;
/** Kept raw samples: the capture with its side files beside it, or all three in one file. */
export const RAW_EXPORTS = ["bin", "zip"] as const;
export const EXPORT_FORMATS = [...SIGNAL_EXPORTS, ...RAW_EXPORTS] as const;

export type SignalExport = (typeof SIGNAL_EXPORTS)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface Written {
  files: string[];
  warnings: string[];
}

export const ARCHIVE_EXTENSION = ".chestwave";

export const isArchiveName = (path: string): boolean => path.toLowerCase().endsWith(ARCHIVE_EXTENSION);

export interface OpenedArchive {
  study: string;
  trials: Trial[];
  warnings: string[];
}

export interface Problem {
  /** Null for the workspace as a whole. */
  trialId: string | null;
  /** What is wrong, and the way out. */
  text: string;
  repairable: boolean;
}

export interface Verification {
  ok: boolean;
  /** How many were checked. */
  trials: number;
  problems: Problem[];
  /** What was mended, in words. */
  repaired: string[];
  warnings: string[];
}

/** What erasing a participant touches. */
export interface Withdrawal {
  /** The trials that are theirs alone. */
  own: Trial[];
  /** Those with other people, whose radar data holds them too. */
  shared: Trial[];
  warnings: string[];
}

/** Whether shared trials are erased whole, or kept without the participant's references, annotations and details. */
export const SHARED_CHOICES = ["erase", "keep"] as const;

export type SharedChoice = (typeof SHARED_CHOICES)[number];

export const ERASING_TASK = "Erasing a participant";

export interface WithdrawalRequest {
  study: string;
  code: string;
  shared: SharedChoice;
}

/** What a folder holds, for someone who is looking for a workspace. */
export interface FolderListing {
  dir: string;
  /** Null at the top of a disk. */
  parentDir: string | null;
  folders: { name: string; dir: string; isWorkspace: boolean }[];
  /** The workspace among them that was asked for by its path. */
  askedDir: string | null;
}
