import { utilityProcess } from "electron";
import type { Launcher } from "../../devices/own-process.ts";

/** With the runAsNode fuse off, `fork` would start a second app. */
export const launchUtilityProcess: Launcher = (script) => {
  const child = utilityProcess.fork(script, [], { serviceName: "Chestwave radars", stdio: "ignore" });
  return {
    send: (message) => child.postMessage(message),
    onMessage: (listener) => void child.on("message", listener),
    ended: new Promise((resolve) => child.on("exit", () => resolve()).on("error", () => resolve())),
    kill: () => void child.kill(),
  };
};
