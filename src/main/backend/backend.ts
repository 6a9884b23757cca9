import { messageOf, UserError } from "#core/errors.ts";
import { type Handlers, type Reply, TOPICS } from "#shared/contract/call.ts";
import { type AppEvent, type CallName, CALLS } from "#shared/contract/index.ts";
import { validated } from "#shared/validation.ts";
import { explainFileError } from "../formats/file-error.ts";
import { type Context, openContext } from "../services/context.ts";
import { Recorder } from "../services/recording/recorder.ts";
import { CancelledError } from "../services/tasks.ts";
import { recover } from "../store/trial-lifecycle.ts";
import { analysisHandlers } from "./handlers/analysis.ts";
import { appHandlers } from "./handlers/app.ts";
import { compareHandlers } from "./handlers/compare.ts";
import { importingHandlers } from "./handlers/importing.ts";
import { looseFileHandlers } from "./handlers/loose-files.ts";
import { recordingHandlers } from "./handlers/recording.ts";
import { reportHandlers } from "./handlers/report.ts";
import { reviewHandlers } from "./handlers/review.ts";
import { rigHandlers } from "./handlers/rigs.ts";
import { sceneHandlers } from "./handlers/scenes.ts";
import { sleepHandlers } from "./handlers/sleep.ts";
import { studyHandlers } from "./handlers/studies.ts";
import { Log } from "./log.ts";

const WATCH_INTERVAL_MS = 1000;

const CLOSED_TEXT = "This workspace has been closed.";

/** The whole app without a window. A host only carries calls to it, and events from it. */
export interface Backend {
  /** The one gateway: every call is checked against the contract here. It never rejects. */
  call(name: unknown, input: unknown): Promise<Reply>;
  isRecording(): boolean;
  /** Ends any trial cleanly first. */
  close(): Promise<void>;
}

export interface BackendOptions {
  workspaceDir: string;
  onEvent: (event: AppEvent) => void;
  log?: Log;
  /** Hears the errors that are ours rather than the user's, messages and all, which the log leaves out. */
  onFault?: (error: unknown) => void;
}

export function openBackend({ workspaceDir, onEvent, log = new Log(), onFault }: BackendOptions): Backend {
  const context = openContext(workspaceDir, onEvent);
  const recorder = new Recorder(context);
  const handlers: Handlers<typeof CALLS> = {
    ...appHandlers(context, log),
    ...studyHandlers(context, recorder),
    ...analysisHandlers(context),
    ...importingHandlers(context),
    ...rigHandlers(context, recorder),
    ...recordingHandlers(context, recorder),
    ...reviewHandlers(context),
    ...reportHandlers(context),
    ...compareHandlers(context),
    ...sleepHandlers(context),
    ...sceneHandlers(context),
    ...looseFileHandlers(context),
  };
  const watcher = watchOtherProcesses(context, (error) => log.fault("watching the workspace", error));

  return {
    async call(name, input) {
      try {
        if (!context.workspace.db.open) throw new CancelledError(CLOSED_TEXT);
        if (!isCallName(name)) throw new UserError(`There is no call "${String(name)}".`);
        const handler = handlers[name] as (input: unknown) => unknown;
        return { ok: true, value: await handler(validated(CALLS[name].input, input, "Check the form")) };
      } catch (thrown) {
        // A page may ask, or still be waiting, as its workspace closes.
        const error = context.workspace.db.open
          ? explainFileError(thrown, "That could not be done")
          : new CancelledError(CLOSED_TEXT);
        log.fault(isCallName(name) ? name : "unknown call", error);
        if (!(error instanceof UserError)) onFault?.(error);
        return { ok: false, message: messageOf(error), cancelled: error instanceof CancelledError };
      }
    },
    isRecording: () => recorder.isRecording,
    async close() {
      clearInterval(watcher);
      await recorder.close();
      context[Symbol.dispose]();
    },
  };
}

function isCallName(name: unknown): name is CallName {
  return typeof name === "string" && Object.hasOwn(CALLS, name);
}

/** The command line may change the workspace, or die while recording into it. */
function watchOtherProcesses({ workspace, emit }: Context, onFault: (error: unknown) => void): NodeJS.Timeout {
  const versionNow = (): unknown => workspace.db.pragma("data_version", { simple: true });
  let version = versionNow();
  return setInterval(() => {
    try {
      if (recover(workspace).length === 0 && version === versionNow()) return;
      version = versionNow();
      for (const topic of TOPICS) emit("changed", topic);
    } catch (error) {
      onFault(error);
    }
  }, WATCH_INTERVAL_MS).unref();
}
