// What a page holds, in its storage and its memory, belongs to one workspace and may name anyone in it.
// Nothing may tell a page whom to forget, so after an erasure it drops everything, as it does for another workspace.
import { useEffect } from "react";
import { fileNameOf } from "#shared/file-names.ts";
import { useCall } from "../host/api.ts";
import { hrefOf, type Route, useRoute } from "./route.ts";
import { showToast, type Toast } from "./toasts.tsx";

const BELONGS_TO_KEY = "belongs to";
const NEWS_KEY = "news";

interface FreshStart {
  route: Route;
  /** Shown afterwards, so it must name nobody. */
  news: Pick<Toast, "text" | "fault">;
}

let isAwaited = false;

function startAfresh({ route, news }: FreshStart): void {
  isAwaited = true;
  sessionStorage.clear();
  sessionStorage.setItem(NEWS_KEY, JSON.stringify(news));
  history.replaceState(null, "", hrefOf(route));
  // Nothing may ask whether to stay.
  window.addEventListener("beforeunload", (event) => event.stopImmediatePropagation(), { capture: true });
  location.reload();
}

/** For the page that asks for the change itself, and so knows best where to go on and what to say. */
export async function startAfreshAfter(change: () => Promise<FreshStart>): Promise<void> {
  isAwaited = true;
  try {
    startAfresh(await change());
  } catch (error) {
    isAwaited = false;
    throw error;
  }
}

/** Follows what other windows and the command line do, even if it was done while this page was not loaded. */
export function useFreshStarts(): void {
  const { screen, trialId } = useRoute();
  const { data: info, dataUpdatedAt } = useCall("appInfo", {});
  useEffect(() => {
    if (!info || isAwaited) return;
    const now = JSON.stringify([info.workspaceDir, info.erasures]);
    const before = sessionStorage.getItem(BELONGS_TO_KEY) ?? now;
    if (before === now) return sessionStorage.setItem(BELONGS_TO_KEY, now);
    const [dirBefore] = JSON.parse(before) as [string, number];
    if (dirBefore !== info.workspaceDir) startAfresh(inWorkspace(info.workspaceDir));
    else
      startAfresh({
        route: { screen, trialId },
        news: { text: "A participant was erased, so unsaved forms were dropped." },
      });
  }, [info, dataUpdatedAt, screen, trialId]);
  useEffect(() => {
    const news = sessionStorage.getItem(NEWS_KEY);
    sessionStorage.removeItem(NEWS_KEY);
    if (news) showToast(JSON.parse(news) as FreshStart["news"]);
  }, []);
}

export const inWorkspace = (dir: string): FreshStart => ({
  route: { screen: "studies" },
  news: { text: `Opened the workspace ${fileNameOf(dir)}.` },
});
