import { type JSX, useState } from "react";
import { CHANNEL_KIND_TITLES } from "#shared/channel-kinds.ts";
import type { EventRequest } from "#shared/loose-files.ts";
import { NumberField, SelectField, TextField } from "../controls/fields.tsx";
import { FileChoice } from "../controls/FileChoice.tsx";
import { FindingsDialog } from "./FindingsDialog.tsx";

const AUTOMATIC = { value: "", label: "Automatic" } as const;
const KINDS = (["ecg", "ppg", "breath"] as const).map((value) => ({ value, label: CHANNEL_KIND_TITLES[value] }));

export function EventsDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const [form, setForm] = useState<Partial<EventRequest>>({});
  const change = (changes: Partial<EventRequest>): void => setForm({ ...form, ...changes });
  const request = form.path ? { ...form, path: form.path } : null;
  return (
    <FindingsDialog
      tool="findFileEvents"
      title="Find beats or breaths"
      action="Find"
      saveAs="events.json"
      {...{ request, onClose }}
    >
      <p className="muted">
        For a contact recording by itself. To see and correct the marks, import it with its radar file.
      </p>
      <FileChoice
        label="Choose a recording…"
        empty="An ECG, pulse or belt"
        path={form.path}
        onChange={(path) => change({ path })}
      />
      <div className="form-grid">
        <SelectField
          label="Kind"
          choices={[AUTOMATIC, ...KINDS]}
          value={form.kind ?? ""}
          onChange={(kind) => change({ kind: kind || undefined })}
        />
        <TextField
          label="Channel"
          placeholder="Automatic"
          value={form.channel ?? ""}
          onChange={(channel) => change({ channel: channel || undefined })}
        />
        <NumberField
          label="Sample rate"
          unit="Hz"
          placeholder="The file's"
          min={0.01}
          value={form.rateHz ?? null}
          onChange={(rateHz) => change({ rateHz: rateHz ?? undefined })}
        />
        <SelectField
          label="Polarity"
          choices={[AUTOMATIC, "upright", "inverted"] as const}
          value={form.polarity ?? ""}
          onChange={(polarity) => change({ polarity: polarity || undefined })}
        />
      </div>
    </FindingsDialog>
  );
}
