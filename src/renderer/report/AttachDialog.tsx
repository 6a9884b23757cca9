import { Trash2 } from "lucide-react";
import { type JSX, useState } from "react";
import { fileNameOf } from "#shared/file-names.ts";
import { type AttachedEstimates, DEFAULT_ATTACHED_WINDOW_S } from "#shared/report.ts";
import type { Trial } from "#shared/trial.ts";
import { IconButton } from "../controls/Button.tsx";
import { confirm } from "../controls/confirm.tsx";
import { Dialog } from "../controls/Dialog.tsx";
import { NumberField, SelectField, TextField } from "../controls/fields.tsx";
import { FileChoice } from "../controls/FileChoice.tsx";
import { call } from "../host/api.ts";
import { attempt, showToast } from "../shell/toasts.tsx";

interface Props {
  trials: Trial[];
  attached: AttachedEstimates[];
  onClose: () => void;
}

/** Adds a table of someone else's estimates to a trial, and lists those that it has. */
export function AttachDialog({ trials, attached, onClose }: Props): JSX.Element {
  const [trial, setTrial] = useState(
    trials.find(({ id }) => !attached.some((table) => table.trialId === id)) ?? trials[0],
  );
  const [code, setCode] = useState("");
  const [path, setPath] = useState<string>();
  const [method, setMethod] = useState(attached.at(-1)?.method ?? "");
  const [windowS, setWindowS] = useState<number | null>(attached.at(-1)?.windowS ?? null);
  const [offsetS, setOffsetS] = useState<number | null>(null);
  const participant = trial.participants.includes(code) ? code : trial.participants.at(0);
  const held = attached.filter(({ trialId }) => trialId === trial.id);
  const replaces = held.some((table) => table.method === method.trim() && table.participant === participant);

  const choose = (chosen: string): void => {
    setPath(chosen);
    if (method === "") setMethod(fileNameOf(chosen).replace(/\.[^.]*$/, ""));
  };
  const attach = async (): Promise<void> => {
    const numbers = { windowS: windowS ?? undefined, offsetS: offsetS ?? undefined };
    const { warnings } = await call("attachEstimates", {
      trialId: trial.id,
      path: path!,
      method,
      participant,
      ...numbers,
    });
    showToast({ text: [`Attached ${method} to ${trial.name}.`, ...warnings].join(" ") });
  };
  const remove = async (table: AttachedEstimates): Promise<void> => {
    const text = `The estimates from ${table.file} will be removed from ${trial.name}.`;
    if (await confirm({ title: `Remove ${table.method}?`, text, action: "Remove" }))
      await call("detachEstimates", table);
  };

  return (
    <Dialog
      title="Attach estimates"
      onClose={onClose}
      submit={{ label: replaces ? "Replace" : "Attach", run: attach, disabled: !path }}
    >
      <p className="muted">
        A table from another program stands in the report as one more method. It needs a column time_s, the end of each
        window, and hr_bpm or rr_bpm.
      </p>
      <div className="form-grid">
        <SelectField
          label="Trial"
          choices={trials.map(({ id, name }) => ({ value: id, label: name }))}
          value={trial.id}
          onChange={(id) => setTrial(trials.find((each) => each.id === id)!)}
        />
        <SelectField label="Participant" choices={trial.participants} value={participant ?? ""} onChange={setCode} />
      </div>
      <FileChoice label="Choose a table…" path={path} onChange={choose} />
      <TextField
        label="Name of the method"
        hint="Use the same name for every trial."
        required
        value={method}
        onChange={setMethod}
      />
      <div className="form-grid">
        <NumberField
          label="Its window"
          unit="s"
          min={1}
          max={600}
          placeholder={String(DEFAULT_ATTACHED_WINDOW_S)}
          value={windowS}
          onChange={setWindowS}
        />
        <NumberField label="Add to its times" unit="s" placeholder="0" value={offsetS} onChange={setOffsetS} />
      </div>
      {held.length > 0 && <h3>Attached to {trial.name}</h3>}
      {held.map((table) => (
        <div key={`${table.method} ${table.participant}`} className="row">
          <span className="truncate spacer">
            {table.method} <small>{`${table.participant}, ${table.windowS} s windows, ${table.file}`}</small>
          </span>
          <IconButton icon={Trash2} label={`Remove ${table.method}`} onClick={() => attempt(() => remove(table))} />
        </div>
      ))}
    </Dialog>
  );
}
