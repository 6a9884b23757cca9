import { createStore } from "../shell/store.ts";

interface ChosenFile {
  /** From the dropped or picked folder down. */
  path: string;
  file: File;
}

export function addressOf(path: string, parameters: Record<string, string> = {}): string {
  const token = new URLSearchParams(location.search).get("token") ?? "";
  return `${location.origin}${path}?${new URLSearchParams({ ...parameters, token })}`;
}

export function pickedFiles(what: "files" | "folder"): Promise<ChosenFile[]> {
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    multiple: true,
    webkitdirectory: what === "folder",
  });
  return new Promise((resolve) => {
    input.addEventListener("cancel", () => resolve([]));
    input.addEventListener("change", () =>
      resolve([...(input.files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }))),
    );
    input.click();
  });
}

export async function droppedFiles(drop: DataTransfer): Promise<ChosenFile[]> {
  // The browser empties a drop when its event ends, so all is taken out before anything is awaited.
  const items = [...drop.items].map((item) => item.webkitGetAsEntry() ?? item.getAsFile());
  const found = items.map(async (item) =>
    item instanceof File ? [{ path: item.name, file: item }] : item ? filesIn(item) : [],
  );
  return (await Promise.all(found)).flat();
}

async function filesIn(entry: FileSystemEntry): Promise<ChosenFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: ChosenFile[] = [];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const inner of entries) files.push(...(await filesIn(inner)));
  }
}

/** The upload that is under way. A lone file's progress cannot be told. */
export const copying = createStore<{ progress: number | null; cancel: () => void } | null>(null);

/** Copies the files to the host, side by side as they were, and gives their paths there: none if it is cancelled. */
export async function upload(files: ChosenFile[]): Promise<string[]> {
  const batch = crypto.randomUUID();
  const paths = new Set<string>();
  const controller = new AbortController();
  const { signal } = controller;
  try {
    for (const [done, { path, file }] of files.entries()) {
      copying.set({ progress: done > 0 ? done / files.length : null, cancel: () => controller.abort() });
      paths.add(await fetchText(addressOf("/upload", { batch, path }), { method: "PUT", body: file, signal }));
    }
    return [...paths];
  } catch (error) {
    if (signal.aborted) return [];
    throw error;
  } finally {
    copying.set(null);
  }
}

export async function download(name: string, write: (path: string) => Promise<unknown>): Promise<void> {
  const reserved = await fetchText(addressOf("/export", { name }), { method: "POST" });
  const { id, path } = JSON.parse(reserved) as { id: string; path: string };
  await write(path);
  Object.assign(document.createElement("a"), { href: addressOf("/export", { id }), download: name }).click();
}

async function fetchText(address: string, request: RequestInit): Promise<string> {
  const response = await fetch(address, request).catch(() => {
    throw new Error("The file could not be handed over. Check that it is still there, and that Chestwave still runs.");
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}
