import { CornerLeftUp, Folder, FolderHeart, FolderPlus } from "lucide-react";
import { type JSX, useRef, useState } from "react";
import { fileNameOf } from "#shared/file-names.ts";
import { Button } from "../controls/Button.tsx";
import { Dialog } from "../controls/Dialog.tsx";
import { TextField } from "../controls/fields.tsx";
import { Notice } from "../controls/Notice.tsx";
import { call, useCall } from "../host/api.ts";
import { inWorkspace, startAfreshAfter } from "./fresh-start.ts";
import { createStore } from "./store.ts";

const isChoosing = createStore(false);

export const chooseWorkspace = (): void => isChoosing.set(true);

export function WorkspaceChoice(): JSX.Element | null {
  const [isShown, info] = [isChoosing.use(), useCall("appInfo", {}).data];
  return isShown && info ? <WorkspaceDialog openDir={info.workspaceDir} onClose={() => isChoosing.set(false)} /> : null;
}

/** Opens another workspace, or makes one. It browses the folders itself, as a browser's own dialog gives no paths. */
function WorkspaceDialog({ openDir, onClose }: { openDir: string; onClose: () => void }): JSX.Element {
  const [dir, setDir] = useState(openDir);
  const [newName, setNewName] = useState<string>();
  const { data: listing, error, isPlaceholderData } = useCall("listFolders", { dir }, { keepPrevious: true });
  const list = useRef<HTMLFieldSetElement>(null);
  const isNew = newName !== undefined;
  const chosenDir = listing?.askedDir;

  const enter = (folder: string): void => {
    setDir(folder);
    // The button that has the focus is about to go.
    list.current?.focus();
  };
  const open = (): Promise<void> =>
    startAfreshAfter(async () => {
      await call("openWorkspace", isNew ? { dir: listing!.dir, newName } : { dir });
      return inWorkspace(newName?.trim() ?? chosenDir ?? dir);
    });

  return (
    <Dialog
      title={isNew ? "New workspace" : "Open a workspace"}
      onClose={onClose}
      submit={{
        label: isNew ? "Create" : chosenDir ? `Open ${fileNameOf(chosenDir)}` : "Open",
        run: open,
        disabled: isNew ? !listing || isPlaceholderData || !newName.trim() : !chosenDir && !isPlaceholderData,
      }}
      footer={
        !isNew && (
          <Button icon={FolderPlus} onClick={() => (setNewName(""), setDir(listing?.dir ?? dir))}>
            New…
          </Button>
        )
      }
    >
      {isNew && (
        <div ref={focusField}>
          <TextField
            label="Name"
            hint={listing && `It is made in ${listing.dir}`}
            required
            value={newName}
            onChange={setNewName}
          />
        </div>
      )}
      <TextField
        label="Folder"
        hint={
          isNew
            ? undefined
            : listing && !chosenDir
              ? "This folder is no workspace. Choose one below or paste its path; New… makes one here."
              : "A workspace is a folder that holds all of a lab's work. Choose one below, or paste its path."
        }
        value={dir}
        onChange={setDir}
      />
      <fieldset className="choice-list folder-list" aria-label="Folders" tabIndex={-1} ref={list}>
        {error && <Notice>{error.message}</Notice>}
        {listing?.parentDir && (
          <button type="button" onClick={() => enter(listing.parentDir!)}>
            <CornerLeftUp size={15} aria-hidden /> <span className="truncate">Up from {fileNameOf(listing.dir)}</span>
          </button>
        )}
        {listing?.folders.map(({ name, dir: folder, isWorkspace }) => (
          <button
            key={folder}
            type="button"
            aria-current={!isNew && folder === chosenDir}
            disabled={isNew && isWorkspace}
            onDoubleClick={({ currentTarget }) => isWorkspace && currentTarget.form!.requestSubmit()}
            onClick={() => (isWorkspace ? setDir(folder) : enter(folder))}
          >
            {isWorkspace ? <FolderHeart size={15} aria-hidden /> : <Folder size={15} aria-hidden />}
            <span className="truncate">{name}</span>
            {isWorkspace && <small>{folder === openDir ? "Open now" : "Workspace"}</small>}
          </button>
        ))}
      </fieldset>
    </Dialog>
  );
}

const focusField = (element: HTMLElement | null): void => element?.querySelector("input")?.focus();
