// For files that belong to no trial. Nothing is stored.
import { type JSX, type ReactNode, useState } from "react";
import { messageOf } from "#core/errors.ts";
import { DEFAULT_THRESHOLDS_BPM } from "#core/evaluate/scores.ts";
import { CHANNEL_KIND_TITLES } from "#shared/channel-kinds.ts";
import { type EventRequest, eventsTable, type TextTable } from "#shared/loose-files.ts";
import { Button } from "../controls/Button.tsx";
import { Dialog } from "../controls/Dialog.tsx";
import { NumberField, SelectField, TextField } from "../controls/fields.tsx";
import { FileChoice } from "../controls/FileChoice.tsx";
import { Notice } from "../controls/Notice.tsx";
import { StepButtons } from "../controls/StepButtons.tsx";
import { call } from "../host/api.ts";
import { Thresholds } from "../report/Thresholds.tsx";
import { saveFile } from "../shell/saving.ts";
import { attempt } from "../shell/toasts.tsx";

const AUTOMATIC = { value: "", label: "Automatic" } as const;
const KINDS = (["ecg", "ppg", "breath"] as const).map((value) => ({ value, label: CHANNEL_KIND_TITLES[value] }));

export function ScoreDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const [estimatesPath, setEstimatesPath] = useState<string>();
  const [truthPath, setTruthPath] = useState<string>();
  const [thresholdsBpm, setThresholdsBpm] = useState([...DEFAULT_THRESHOLDS_BPM]);
  const request = estimatesPath && truthPath ? { estimatesPath, truthPath, thresholdsBpm } : null;
  const find = async (): Promise<Findings> => {
    const { scores, table, warnings } = await call("scoreFiles", request!);
    return { table, warnings, saved: scores };
  };
  return (
    <FindingsDialog title="Score a table" action="Score" saveAs="scores.json" {...{ request, find, onClose }}>
      <p className="muted">Both tables need a column time_s, and hr_bpm or rr_bpm. Neither is stored.</p>
      <FileChoice
        label="Choose the estimates…"
        empty="From any program"
        path={estimatesPath}
        onChange={setEstimatesPath}
      />
      <FileChoice label="Choose the truth…" empty="On the same clock" path={truthPath} onChange={setTruthPath} />
      <Thresholds label="A success is an error below (per minute)" value={thresholdsBpm} onChange={setThresholdsBpm} />
    </FindingsDialog>
  );
}

export function EventsDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const [form, setForm] = useState<Partial<EventRequest>>({});
  const change = (changes: Partial<EventRequest>): void => setForm({ ...form, ...changes });
  const request = form.path ? { ...form, path: form.path } : null;
  const find = async (): Promise<Findings> => {
    const events = await call("findFileEvents", request!);
    const { header, rows } = eventsTable(events);
    // On its side, to fit beside the form.
    const [head, ...figures] = header.map((title, i) => [title, rows[0][i]]);
    return { table: { header: head, rows: figures, notes: [] }, warnings: events.warnings, saved: events };
  };
  return (
    <FindingsDialog title="Find beats or breaths" action="Find" saveAs="events.json" {...{ request, find, onClose }}>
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

interface Findings {
  table: TextTable;
  warnings: string[];
  /** What the command line prints with `--json`. */
  saved: object;
}

interface FindingsProps {
  title: string;
  action: string;
  saveAs: string;
  /** Null until the form is filled in. An answer shows only while this stays as it was. */
  request: object | null;
  find: () => Promise<Findings>;
  onClose: () => void;
  children: ReactNode;
}

function FindingsDialog({ title, action, saveAs, request, find, onClose, children }: FindingsProps): JSX.Element {
  const asked = JSON.stringify(request);
  const [last, setLast] = useState<{ asked: string; answer: Findings | string | null }>();
  const answer = last?.asked === asked ? last.answer : undefined;
  const findings = typeof answer === "object" ? answer : null;
  const run = async (): Promise<void> => {
    setLast({ asked, answer: null });
    setLast({ asked, answer: await find().catch(messageOf) });
  };
  const save = (): Promise<void> =>
    saveFile(saveAs, (path) => call("saveFindings", { path, json: JSON.stringify(findings?.saved, null, 2) }));
  const footer = (
    <>
      <Button disabled={!findings} onClick={() => attempt(save)}>
        Save as JSON…
      </Button>
      <StepButtons other="Close" onOther={onClose} label={action} run={run} disabled={!request || answer === null} />
    </>
  );
  return (
    <Dialog title={title} wide onClose={onClose} footer={footer}>
      <div className="findings">
        <div className="stack">{children}</div>
        <div className="stack" aria-live="polite">
          {answer === null && <progress className="whole-width" aria-label={title} />}
          {typeof answer === "string" && <Notice tone="fault">{answer}</Notice>}
          {findings?.warnings.map((text) => (
            <Notice key={text} tone="warning">
              {text}
            </Notice>
          ))}
          {findings && <Figures {...findings.table} />}
        </div>
      </div>
    </Dialog>
  );
}

function Figures({ header, rows, notes }: TextTable): JSX.Element {
  const cellClass = (column: number): string | undefined => (column > 0 ? "number" : undefined);
  return (
    <>
      <table className="table">
        <thead>
          <tr>
            {header.map((title, column) => (
              <th key={title} className={cellClass(column)}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row[0]}>
              {row.map((text, column) => (
                <td key={column} className={cellClass(column)}>
                  {text}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {notes.map((note) => (
        <small key={note}>{note}</small>
      ))}
    </>
  );
}
