import { contextBridge, ipcRenderer, webUtils } from "electron";
import { type DesktopBridge, IPC_CHANNELS } from "#shared/bridge.ts";

const bridge: DesktopBridge = {
  call: (name, input) => ipcRenderer.invoke(IPC_CHANNELS.call, name, input),
  onEvent: (listener) => void ipcRenderer.on(IPC_CHANNELS.event, (_, event) => listener(event)),
  choosePaths: (what) => ipcRenderer.invoke(IPC_CHANNELS.choosePaths, what),
  chooseSavePath: (suggestedName) => ipcRenderer.invoke(IPC_CHANNELS.chooseSavePath, suggestedName),
  showInFolder: (path) => ipcRenderer.invoke(IPC_CHANNELS.showInFolder, path),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld("chestwave", bridge);
