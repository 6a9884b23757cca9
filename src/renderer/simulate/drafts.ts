import type { Scene } from "#core/simulate/scene.ts";
import { createStore } from "../shell/store.ts";

const KEY = "scene drafts";

/** Edits that are not saved yet outlast a look at another screen, and a reload. */
export const drafts = createStore(new Map(JSON.parse(sessionStorage.getItem(KEY) ?? "[]") as [string, Scene][]));

export function setDraft(name: string, scene: Scene | null): void {
  const next = new Map(drafts.get());
  if (scene) next.set(name, scene);
  else next.delete(name);
  drafts.set(next);
  try {
    sessionStorage.setItem(KEY, JSON.stringify([...next]));
  } catch {
    // A scene with a long recording is too large for the page's storage, and an older draft must not come back.
    sessionStorage.removeItem(KEY);
  }
}
