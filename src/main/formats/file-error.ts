import { UserError } from "#core/errors.ts";

const DISK_FULL = "the disk is full. Free some space, or use another disk.";
const NOT_ALLOWED = "you lack the permission. Choose another place, or change its permissions.";
const DAMAGED =
  "the database is damaged. Check the workspace (`chestwave verify`), and restore what that names from a backup.";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "part of the path is a file, not a folder. Check the path.",
  EEXIST: "a file is in the way. Choose another name.",
  EISDIR: "it is a folder. Name a file.",
  ENAMETOOLONG: "the name is too long. Choose a shorter one.",
  EBUSY: "another program has it open. Close it there first.",
  EFBIG: "the file has reached the largest size allowed on this disk. Use another disk.",
  EIO: "the disk reported a fault. Check the disk and its cable.",
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EROFS: NOT_ALLOWED,
  ENOSPC: DISK_FULL,
  EDQUOT: DISK_FULL,
  SQLITE_FULL: DISK_FULL,
  SQLITE_IOERR: "the disk is full or faulty. Free some space, or use another disk.",
  SQLITE_READONLY: NOT_ALLOWED,
  SQLITE_CANTOPEN: "the database is missing or may not be opened. Check the folder and its permissions.",
  SQLITE_BUSY: "another program is writing to it. Try again in a moment.",
  SQLITE_CORRUPT: DAMAGED,
  SQLITE_NOTADB: DAMAGED,
};

/** A file system's or SQLite's error in the user's words, after `what` failed. Any other error is given back as it is. */
export function explainFileError(error: unknown, what: string): unknown {
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  const cause = CAUSES[code.split("_").slice(0, 2).join("_")];
  return cause ? new UserError(`${what}: ${cause}`, { cause: error }) : error;
}
