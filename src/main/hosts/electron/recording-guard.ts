import { type BrowserWindow, dialog, powerSaveBlocker } from "electron";
import { bringForward } from "./window.ts";

export interface RecordingGuard {
  /** Call it whenever a recording may have begun or ended. */
  update(): void;
}

/** While a trial is recorded, the computer does not sleep, and the window does not close without asking. */
export function guardRecording(window: BrowserWindow, isRecording: () => boolean): RecordingGuard {
  let blocker: number | undefined;
  let isAsking = false;

  async function askToClose(): Promise<void> {
    isAsking = true;
    bringForward(window);
    // Not the dialog's synchronous form, which would hold up the devices for as long as it is open.
    const { response } = await dialog.showMessageBox(window, {
      type: "warning",
      message: "A trial is being recorded.",
      detail: "If you quit, it is stopped and saved as far as it has come.",
      buttons: ["Keep Recording", "Stop and Quit"],
      defaultId: 0,
      cancelId: 0,
    });
    isAsking = false;
    if (response === 1) window.destroy();
  }

  window.on("close", (event) => {
    if (!isRecording()) return;
    event.preventDefault();
    if (!isAsking) void askToClose();
  });
  // Windows asks this before it logs off or shuts down.
  window.on("query-session-end", (event) => isRecording() && event.preventDefault());

  return {
    update() {
      if (isRecording()) blocker ??= powerSaveBlocker.start("prevent-display-sleep");
      else if (blocker !== undefined) {
        powerSaveBlocker.stop(blocker);
        blocker = undefined;
      }
    },
  };
}
