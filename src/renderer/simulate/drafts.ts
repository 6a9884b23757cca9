import type { Scene } from "#core/simulate/scene.ts";
import { createStore } from "../shell/store.ts";

/** Edits that are not saved yet outlast a look at another screen. A recording is too large for the page's storage. */
export const drafts = createStore(new Map<string, Scene>());

export function setDraft(name: string, scene: Scene | null): void {
  const next = new Map(drafts.get());
  if (scene) next.set(name, scene);
  else next.delete(name);
  drafts.set(next);
}
