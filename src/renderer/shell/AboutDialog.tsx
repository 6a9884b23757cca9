import { ClipboardCopy } from "lucide-react";
import type { JSX } from "react";
import { CITATIONS } from "#core/citations.ts";
import { Button } from "../controls/Button.tsx";
import { Dialog } from "../controls/Dialog.tsx";
import { call, useCall } from "../host/api.ts";
import { attempt, showToast } from "./toasts.tsx";
import { chooseWorkspace } from "./WorkspaceDialog.tsx";

export async function copyDiagnostics(): Promise<void> {
  await navigator.clipboard.writeText(await call("diagnostics", {}));
  showToast({ text: "Copied the versions and the log. They hold no names, paths or data." });
}

export function AboutDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const info = useCall("appInfo", {}).data;
  const copy = (
    <Button icon={ClipboardCopy} onClick={() => attempt(copyDiagnostics)}>
      Copy diagnostics
    </Button>
  );
  return (
    <Dialog title={`Chestwave ${info?.version ?? ""}`} wide onClose={onClose} footer={copy}>
      <p>
        Records, annotates and evaluates FMCW radar trials of breathing and heart rate. It makes no network request of
        its own.
      </p>
      <section>
        <h3>Workspace</h3>
        <p className="path">{info?.workspaceDir}</p>
        <small>
          All your work is in this folder. To back it up or take it along, copy it while Chestwave is closed.{" "}
          <button type="button" className="link" onClick={() => (onClose(), chooseWorkspace())}>
            Open another…
          </button>
        </small>
      </section>
      <section>
        <h3>Its methods come from</h3>
        <ul className="citations">
          {Object.values(CITATIONS).map((citation) => (
            <li key={citation}>{citation}</li>
          ))}
        </ul>
      </section>
    </Dialog>
  );
}
