import type { TaskStatus } from "#shared/contract/app.ts";
import { call, onAppEvent } from "../host/api.ts";
import { createStore } from "./store.ts";
import { attempt } from "./toasts.tsx";

const tasks = createStore<TaskStatus[]>([]);

onAppEvent("tasks", (running) => tasks.set(running));
// Some may have begun before this page did.
attempt(async () => tasks.set(await call("listTasks", {})));

/** The long work that is under way, oldest first. */
export function useTasks(): TaskStatus[] {
  return tasks.use();
}

export function cancelTask(task: TaskStatus | undefined): void {
  if (task) attempt(() => call("cancelTask", { id: task.id }));
}
