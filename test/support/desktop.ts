import { once } from "node:events";
import { registerHooks } from "node:module";
import { setTimeout } from "node:timers/promises";
import { IPC_CHANNELS } from "#shared/bridge.ts";

const fakeUrl = new URL("fake-electron.ts", import.meta.url).href;
registerHooks({ resolve: (name, context, next) => next(name === "electron" ? fakeUrl : name, context) });
const { startDesktopApp } = await import("#main/hosts/electron/app.ts");
export const { app, state } = globalThis.fakeElectron;

/** Starts the desktop host on the stand-in for Electron. `answers` are the user's, to its dialogs in turn. */
export async function startDesktop({ userDir, workspaceFlag, answers }) {
  Object.assign(state, { userDir, workspaceFlag, answers, asked: [], windows: [], shownInFolder: [], popups: [] });
  app.removeAllListeners();
  const faultListeners = process.listeners("uncaughtException");
  const exited = once(app, "exited").then(() => {
    for (const added of process.listeners("uncaughtException"))
      if (!faultListeners.includes(added)) process.off("uncaughtException", added);
  });
  startDesktopApp();
  while (!state.windows[0]?.loads) await setTimeout(10);
  const [window] = state.windows;
  const invoke = (channel, ...input) =>
    state.handlers.get(channel)({ senderFrame: window.webContents.mainFrame }, ...input);
  const call = async (name, input = {}) => (await invoke(IPC_CHANNELS.call, name, input)).value;
  return { window, invoke, call, exited, quit: () => (app.quit(), exited) };
}

export const clickMenu = (label) =>
  state.menu
    .flatMap(({ submenu = [] }) => submenu)
    .find((item) => item.label === label)
    .click();
