import { ArrowDown, ArrowUp, Pencil } from "lucide-react";
import { type JSX, useState } from "react";
import { clockText, countText } from "#shared/text.ts";
import type { Trial } from "#shared/trial.ts";
import { IconButton } from "../controls/Button.tsx";
import { Checkbox } from "../controls/fields.tsx";
import { Badge } from "../controls/Notice.tsx";
import { hrefOf } from "../shell/route.ts";

const DAY_FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const TIME_FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const ORDER = new Intl.Collator(undefined, { numeric: true });
const KIND_TITLES: Record<string, string> = {
  ecg: "ECG",
  ppg: "PPG",
  breath: "breathing",
  hr: "heart rate",
  rr: "breathing rate",
};

interface Column {
  title: string;
  text: (trial: Trial) => string;
  /** What it is sorted by, where that is not its text. */
  key?: (trial: Trial) => string;
}

/** A file without a clock has only the day of its import, so that files which came in together sort by name. */
function dateText({ startedAt, createdAt }: Trial): string {
  return startedAt ? TIME_FORMAT.format(new Date(startedAt)) : DAY_FORMAT.format(new Date(createdAt));
}

function dateKey({ startedAt, createdAt }: Trial): string {
  return String(startedAt ? Date.parse(startedAt) : new Date(createdAt).setHours(23, 59, 59, 999));
}

const COLUMNS: Column[] = [
  { title: "Trial", text: ({ name }) => name },
  { title: "Study", text: ({ study }) => study },
  { title: "Participants", text: ({ participants }) => participants.join(", ") },
  { title: "Condition", text: ({ condition }) => condition },
  {
    title: "References",
    text: ({ references }) =>
      [...new Set(references.map(({ kind }) => KIND_TITLES[kind] ?? kind))].join(", ") || "none",
  },
  {
    title: "Length",
    text: (trial) => (trial.state === "recording" ? "" : clockText(trial.durationS)),
    key: ({ durationS }) => durationS.toFixed(0),
  },
  { title: "Date", text: dateText, key: dateKey },
];

interface Props {
  trials: readonly Trial[];
  showsStudy: boolean;
  selected: ReadonlySet<string>;
  onSelect: (ids: ReadonlySet<string>) => void;
  onEdit: (trial: Trial) => void;
}

export function TrialTable({ trials, showsStudy, selected, onSelect, onEdit }: Props): JSX.Element {
  const [sort, setSort] = useState({ column: COLUMNS.at(-1)!, descending: true });
  const columns = COLUMNS.filter(({ title }) => showsStudy || title !== "Study");
  const { text, key = text } = sort.column;
  const sorted = trials
    .map((trial) => ({ trial, by: key(trial) }))
    .sort((a, b) => (sort.descending ? -1 : 1) * ORDER.compare(a.by, b.by) || ORDER.compare(a.trial.name, b.trial.name))
    .map(({ trial }) => trial);
  const toggle = (id: string, on: boolean): void =>
    onSelect(new Set(on ? [...selected, id] : [...selected].filter((other) => other !== id)));
  const Arrow = sort.descending ? ArrowDown : ArrowUp;
  return (
    <table className="table trial-table" aria-label="Trials">
      <thead>
        <tr>
          <th>
            <Checkbox
              label="Select all"
              hideLabel
              value={trials.every(({ id }) => selected.has(id))}
              onChange={(on) => onSelect(new Set(on ? trials.map(({ id }) => id) : []))}
            />
          </th>
          {columns.map((column) => (
            <th
              key={column.title}
              aria-sort={column === sort.column ? (sort.descending ? "descending" : "ascending") : undefined}
            >
              <button
                type="button"
                onClick={() => setSort({ column, descending: column === sort.column && !sort.descending })}
              >
                {column.title} {column === sort.column && <Arrow size={12} aria-hidden />}
              </button>
            </th>
          ))}
          <th>
            <span className="unseen">Details</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {sorted.map((trial) => (
          <tr key={trial.id} className={selected.has(trial.id) ? "selected" : undefined}>
            <td>
              <Checkbox
                label={`Select ${trial.name}`}
                hideLabel
                value={selected.has(trial.id)}
                onChange={(on) => toggle(trial.id, on)}
              />
            </td>
            <NameCell trial={trial} />
            {columns.slice(1).map((column) => (
              <td key={column.title}>{column.text(trial)}</td>
            ))}
            <td>
              <IconButton icon={Pencil} label={`Details of ${trial.name}`} onClick={() => onEdit(trial)} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function NameCell({ trial }: { trial: Trial }): JSX.Element {
  const { id, name, study, state, simulated, notes, radars, deletedAt } = trial;
  const lost = radars.reduce((total, { lostFrames }) => total + lostFrames, 0);
  return (
    <th scope="row">
      <div className="row wrap">
        {deletedAt ? (
          name
        ) : (
          <a href={hrefOf({ screen: state === "recording" ? "record" : "review", study, trialId: id })}>{name}</a>
        )}
        {simulated && <Badge tone="warning">Simulated</Badge>}
        {state === "recording" && <Badge tone="fault">Recording</Badge>}
        {state === "interrupted" && <Badge tone="fault">Interrupted</Badge>}
        {lost > 0 && <Badge>{countText(lost, "frame")} lost</Badge>}
      </div>
      {notes && <small className="truncate">{notes}</small>}
    </th>
  );
}
