import { open, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { explainFileError } from "./file-error.ts";

/** Writes a file whole or not at all. `content` is its bytes, its text, or a function that writes to a given path. */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array | ((partialPath: string) => void | Promise<void>),
): Promise<void> {
  const partialPath = join(dirname(path), `.${basename(path).slice(0, 100)}.${crypto.randomUUID().slice(0, 8)}.part`);
  try {
    await (typeof content === "function" ? content(partialPath) : writeFile(partialPath, content));
    await using file = await open(partialPath, "r+");
    await file.sync();
    await file.close();
    await rename(partialPath, path);
  } catch (error) {
    await rm(partialPath, { force: true }).catch(() => {});
    throw explainFileError(error, `Cannot write ${path}`);
  }
}
