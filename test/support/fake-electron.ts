// Stands in for the `electron` module, so that the desktop host's own logic can be tested where Electron cannot run.
// It shows what the host asks of Electron, not that Electron does it.
import { EventEmitter } from "node:events";

export const state = {
  userDir: "",
  workspaceFlag: "",
  handlers: new Map(),
  protocols: new Map(),
  windows: [] as BrowserWindow[],
  menu: [],
  /** The answers to the next dialogs, and what they asked. */
  answers: [],
  asked: [],
  sleepBlockers: new Set(),
  permissions: undefined,
  shownInFolder: [],
  popups: [],
};

export const app = Object.assign(new EventEmitter(), {
  isPackaged: true,
  commandLine: { getSwitchValue: () => state.workspaceFlag },
  requestSingleInstanceLock: () => true,
  whenReady: async () => {},
  getPath: () => state.userDir,
  setAboutPanelOptions() {},
  quit: () => app.emit("will-quit", { preventDefault() {} }),
  exit: () => app.emit("exited"),
});

export class BrowserWindow extends EventEmitter {
  options;
  loads = 0;
  #isDestroyed = false;
  webContents = Object.assign(new EventEmitter(), {
    mainFrame: { url: "" },
    sent: [],
    openHandler: undefined,
    navigationHistory: { clear() {} },
    isCrashed: () => false,
    send: (_, event) => this.webContents.sent.push(event),
    setWindowOpenHandler: (handler) => (this.webContents.openHandler = handler),
  });

  constructor(options) {
    super();
    this.options = options;
    state.windows.push(this);
    app.emit("web-contents-created", {}, this.webContents);
  }

  async loadURL(url) {
    this.webContents.mainFrame.url = url;
    this.loads++;
  }

  isMinimized = () => false;
  focus() {}
  isDestroyed = () => this.#isDestroyed;

  destroy() {
    this.#isDestroyed = true;
    app.emit("window-all-closed");
  }
}

async function ask(_, options) {
  state.asked.push(options);
  return state.answers.shift() ?? {};
}

export const dialog = {
  showMessageBox: ask,
  showOpenDialog: ask,
  showSaveDialog: ask,
  showErrorBox(_, text) {
    throw new Error(text);
  },
};
export const ipcMain = { handle: (channel, handler) => state.handlers.set(channel, handler) };
export const protocol = { registerSchemesAsPrivileged() {} };
export const Menu = {
  buildFromTemplate: (template) => Object.assign(template, { popup: () => state.popups.push([...template]) }),
  setApplicationMenu: (menu) => (state.menu = menu),
};
export const nativeTheme = { shouldUseDarkColors: false };
export const shell = { showItemInFolder: (path) => void state.shownInFolder.push(path) };
export const utilityProcess = {};
export const powerSaveBlocker = {
  start: () => state.sleepBlockers.add(1).size,
  stop: (id) => state.sleepBlockers.delete(id),
};
export const session = {
  fromPartition: (partition) => ({
    protocol: { handle: (scheme, handler) => state.protocols.set(scheme, Object.assign(handler, { partition })) },
    setPermissionRequestHandler: (handler) => (state.permissions = handler),
    setPermissionCheckHandler() {},
  }),
};

// A test runner that imported this file might get another instance of it than the host did.
globalThis.fakeElectron = { app, state };
