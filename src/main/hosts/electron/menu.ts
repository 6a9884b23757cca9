import type { MenuItemConstructorOptions as Item } from "electron";
import { type MenuCommand, SCREEN_TITLES, screenKeys, type ScreenName } from "#shared/screens.ts";

export interface MenuActions {
  tellPage: (command: MenuCommand) => void;
  /** Back or forward through the places that were visited. */
  goBy: (steps: -1 | 1) => void;
  chooseWorkspace: () => void;
  showWorkspace: () => void;
  showLog: () => void;
}

export function menuTemplate(
  { tellPage, ...actions }: MenuActions,
  { isMac, isPackaged }: { isMac: boolean; isPackaged: boolean },
): Item[] {
  const page = (label: string, command: MenuCommand, accelerator?: string): Item => ({
    label,
    accelerator,
    click: () => tellPage(command),
  });
  const line: Item = { type: "separator" };
  const screens = Object.entries(SCREEN_TITLES).map(([name, title], i) =>
    page(title, name as ScreenName, screenKeys(i, isMac).replace("Mod", "Cmd")),
  );
  return [
    ...(isMac ? [{ role: "appMenu" } as const] : []),
    {
      label: "&File",
      submenu: [
        page("Import Files…", "import-files", "CmdOrCtrl+O"),
        page("Import a Folder…", "import-folder", "CmdOrCtrl+Shift+O"),
        line,
        { label: "Open Another Workspace…", click: actions.chooseWorkspace },
        { label: "Show the Workspace's Folder", click: actions.showWorkspace },
        line,
        { role: isMac ? "close" : "quit" },
      ],
    },
    { role: "editMenu" },
    {
      label: "&View",
      submenu: [
        ...screens,
        line,
        { label: "Back", accelerator: isMac ? "Cmd+[" : "Alt+Left", click: () => actions.goBy(-1) },
        { label: "Forward", accelerator: isMac ? "Cmd+]" : "Alt+Right", click: () => actions.goBy(1) },
        line,
        { role: "zoomIn" },
        // The role's own key needs Shift on most keyboards.
        { role: "zoomIn", accelerator: "CmdOrCtrl+=", visible: false },
        { role: "zoomOut" },
        { role: "resetZoom" },
        { role: "togglefullscreen" },
        line,
        { role: "reload" },
        ...(isPackaged ? [] : [{ role: "toggleDevTools" } as const]),
      ],
    },
    // Elsewhere it would bring Ctrl+W, which quits.
    ...(isMac ? [{ role: "windowMenu" } as const] : []),
    {
      role: "help",
      submenu: [
        page("Keys", "keys"),
        page("Copy Diagnostics", "copy-diagnostics"),
        { label: "Show the Log", click: actions.showLog },
        line,
        page("About Chestwave", "about"),
      ],
    },
  ];
}
