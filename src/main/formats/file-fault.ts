import { basename } from "node:path";
import { UserError } from "#core/errors.ts";

/** What is wrong with a file, as the rest of a sentence that starts with its name. */
export class FileFault extends Error {}

/** The error to show for one that arose while a file was read. */
export function named(error: unknown, path: string): unknown {
  return error instanceof FileFault ? new UserError(`${basename(path)} ${error.message}`) : error;
}

export function damaged(detail: string): FileFault {
  return new FileFault(`is cut off or damaged: ${detail}. Copy or export it again.`);
}
