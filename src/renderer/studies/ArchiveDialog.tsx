import { type JSX, useState } from "react";
import { fileNameOf } from "#shared/file-names.ts";
import { countText } from "#shared/text.ts";
import { Dialog } from "../controls/Dialog.tsx";
import { TextField } from "../controls/fields.tsx";
import { call } from "../host/api.ts";
import { navigate } from "../shell/route.ts";
import { attempt, showToast } from "../shell/toasts.tsx";

async function open(path: string, name: string): Promise<void> {
  const { study, trials, warnings } = await call("openArchive", { path, study: name.trim() || undefined });
  navigate({ screen: "studies", study });
  showToast({ text: [`Added "${study}" with ${countText(trials.length, "trial")}.`, ...warnings].join(" ") });
}

/** Closes as the work starts, which then shows its progress and can be cancelled like any other. */
export function ArchiveDialog({ paths, onClose }: { paths: readonly string[]; onClose: () => void }): JSX.Element {
  const [name, setName] = useState("");
  const run = (): void => paths.forEach((path) => attempt(() => open(path, name)));
  return (
    <Dialog title="Open a study archive" onClose={onClose} submit={{ label: "Add to this workspace", run }}>
      <p>
        {paths.map(fileNameOf).join(", ")} will be checked, and added as{" "}
        {paths.length === 1 ? "a study of its own" : "studies of their own"}. Nothing that is here already changes.
      </p>
      {paths.length === 1 && (
        <TextField label="The study's name here" placeholder="As in the archive" value={name} onChange={setName} />
      )}
    </Dialog>
  );
}
