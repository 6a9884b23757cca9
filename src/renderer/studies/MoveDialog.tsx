import { type JSX, useState } from "react";
import { Dialog } from "../controls/Dialog.tsx";
import { TextField } from "../controls/fields.tsx";
import { call } from "../host/api.ts";
import { navigate } from "../shell/route.ts";
import { showToast } from "../shell/toasts.tsx";

interface Props {
  what: string;
  trialIds: string[];
  studies: readonly string[];
  onClose: () => void;
}

export function MoveDialog({ what, trialIds, studies, onClose }: Props): JSX.Element {
  const [typed, setTyped] = useState("");
  const study = typed.trim();
  const move = async (): Promise<void> => {
    await call("updateTrials", { trialIds, changes: { study } });
    const show = (): void => navigate({ screen: "studies", study });
    showToast({ text: `Moved ${what} to ${study}.`, action: { label: "Show", run: show } });
  };
  return (
    <Dialog title={`Move ${what}`} onClose={onClose} submit={{ label: "Move", run: move }}>
      <TextField
        label="To the study"
        hint={
          study === "" || studies.includes(study) ? "The participants' details go along." : "This makes a new study."
        }
        required
        suggestions={studies}
        value={typed}
        onChange={setTyped}
      />
    </Dialog>
  );
}
