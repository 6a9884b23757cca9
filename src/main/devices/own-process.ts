import { fork, type Serializable } from "node:child_process";

/** One end of the line between two processes. Messages may hold typed arrays. */
export interface Line<Sent, Heard> {
  send(message: Sent): void;
  onMessage(listener: (message: Heard) => void): void;
}

export interface OwnProcess<Sent, Heard> extends Line<Sent, Heard> {
  /** Settles also if it never began. */
  ended: Promise<void>;
  kill(): void;
}

export type Launcher = <Sent, Heard>(script: string) => OwnProcess<Sent, Heard>;

export const forkProcess: Launcher = <Sent, Heard>(script: string) => {
  const child = fork(script, { execArgv: [], serialization: "advanced", stdio: ["ignore", "ignore", "ignore", "ipc"] });
  return {
    send: (message: Sent) => void child.send?.(message as Serializable, () => {}),
    onMessage: (listener: (message: Heard) => void) => void child.on("message", listener),
    ended: new Promise<void>((resolve) => child.on("exit", () => resolve()).on("error", () => resolve())),
    kill: () => void child.kill("SIGKILL"),
  };
};

let launcher = forkProcess;

export const launchProcess: Launcher = (script) => launcher(script);

/** For a host that cannot `fork`. */
export function launchProcessesWith(hostLauncher: Launcher): void {
  launcher = hostLauncher;
}

/** In a process that was launched so. It ends with its parent. */
export function lineToParent<Sent, Heard>(): Line<Sent, Heard> {
  const { parentPort } = process as Partial<NodeJS.Process>; // Electron's
  if (parentPort) {
    return {
      send: (message) => parentPort.postMessage(message),
      onMessage: (listener) => void parentPort.on("message", ({ data }) => listener(data as Heard)),
    };
  }
  // Ctrl-C reaches every process of a terminal, and the parent needs this one until its trial is closed.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
  process.on("disconnect", () => process.exit());
  return {
    send: (message) => void process.send!(message, () => {}),
    onMessage: (listener) => void process.on("message", (message) => listener(message as Heard)),
  };
}
