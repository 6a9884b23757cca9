import { join } from "node:path";
import { BrowserWindow, Menu, nativeTheme } from "electron";
import { BUILD_DIR, resourcePath } from "../../package.ts";
import { PAGE_PARTITION } from "./page.ts";

export function createWindow(): BrowserWindow {
  const window = new BrowserWindow({
    name: "main",
    windowStatePersistence: true,
    width: 1366,
    height: 820,
    minWidth: 1000,
    minHeight: 600,
    icon: resourcePath("icon.png"),
    // The page's own, so that it does not flash as it opens.
    backgroundColor: nativeTheme.shouldUseDarkColors ? "#10151a" : "#f3f5f7",
    webPreferences: {
      preload: join(BUILD_DIR, "preload/index.cjs"),
      partition: PAGE_PARTITION,
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
      // Cues and alarms must sound while the window is hidden.
      backgroundThrottling: false,
    },
  });
  // Electron has no menu of its own for the right button.
  window.webContents.on("context-menu", (_, { isEditable, selectionText }) => {
    const roles = isEditable ? (["cut", "copy", "paste", "selectAll"] as const) : (["copy"] as const);
    if (isEditable || selectionText) Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
  return window;
}

export function bringForward(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.focus();
}
