import type { JSX } from "react";
import { fileNameOf } from "#shared/file-names.ts";
import { useCall } from "../host/api.ts";
import { copying } from "../host/web-files.ts";
import { cancelTask, useTasks } from "./tasks.ts";

const SHOWN_TASKS = 2;

/** The workspace on the left, and on the right whatever is running, each with its progress and a way out. */
export function StatusBar(): JSX.Element {
  const info = useCall("appInfo", {}).data;
  const [tasks, copy] = [useTasks(), copying.use()];
  return (
    <footer className="status-bar">
      <span className="truncate" title={info?.workspaceDir}>
        Workspace: {fileNameOf(info?.workspaceDir ?? "")}
      </span>
      <span className="spacer" />
      {tasks.slice(0, SHOWN_TASKS).map((task) => (
        <Task key={task.id} {...task} cancel={() => cancelTask(task)} />
      ))}
      {tasks.length > SHOWN_TASKS && (
        <span className="task">
          and {tasks.length - SHOWN_TASKS} more
          <button type="button" className="link" onClick={() => tasks.forEach(cancelTask)}>
            Cancel all
          </button>
        </span>
      )}
      {copy && <Task title="Copying the files from the browser" {...copy} />}
      {tasks.length === 0 && !copy && <span>A research tool, not a medical device.</span>}
    </footer>
  );
}

function Task({
  title,
  progress,
  cancel,
}: {
  title: string;
  progress: number | null;
  cancel: () => void;
}): JSX.Element {
  return (
    <span className="task">
      <span className="truncate">{title}</span>
      <progress aria-label={title} value={progress ?? undefined} />
      <button type="button" className="link" onClick={cancel}>
        Cancel
      </button>
    </span>
  );
}
