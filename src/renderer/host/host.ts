import type { DesktopBridge, Host } from "#shared/bridge.ts";
import { fileNameOf } from "#shared/file-names.ts";
import { webHost } from "./web-host.ts";

declare global {
  interface Window {
    chestwave?: DesktopBridge;
  }
}

function desktopHost(bridge: DesktopBridge): Host {
  return {
    ...bridge,
    async droppedPaths(drop) {
      const files = [...drop.files];
      const unsaved = files.find((file) => bridge.pathOf(file) === "");
      if (unsaved) throw new Error(`${unsaved.name} is inside a mail or an archive. Save it to a folder first.`);
      return files.map((file) => bridge.pathOf(file));
    },
    async saveFile(suggestedName, write) {
      const path = await bridge.chooseSavePath(suggestedName);
      if (path === null) return null;
      await write(path);
      return { name: fileNameOf(path), showInFolder: () => bridge.showInFolder(path) };
    },
  };
}

export const host: Host = window.chestwave ? desktopHost(window.chestwave) : webHost();
