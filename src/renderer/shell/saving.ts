import { host } from "../host/host.ts";
import { showToast } from "./toasts.tsx";

/** Asks where to save, has `write` fill that path, and says that it is done. */
export async function saveFile(suggestedName: string, write: (path: string) => Promise<unknown>): Promise<void> {
  const saved = await host.saveFile(suggestedName.replace(/[\p{Cc}<>:"/\\|?*]/gu, "_").slice(-120), write);
  if (!saved) return;
  const { name, showInFolder } = saved;
  showToast({
    text: `Saved ${name}.`,
    ...(showInFolder && { action: { label: "Show in folder", run: showInFolder } }),
  });
}
