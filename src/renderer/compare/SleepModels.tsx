import { Activity, Trash2 } from "lucide-react";
import { type JSX, useState } from "react";
import { sum } from "#core/dsp/statistics.ts";
import { postureScores, SLEEP_POSITIONS } from "#core/evaluate/posture-scores.ts";
import { FEWEST_PARTICIPANTS } from "#core/posture/training.ts";
import { type AppliedPostures, SLEEP_POSITION_TITLES, type SleepModelEntry } from "#shared/sleep.ts";
import { clockText, countText, percentText, positionText } from "#shared/text.ts";
import type { Trial } from "#shared/trial.ts";
import { Button, IconButton } from "../controls/Button.tsx";
import { confirm } from "../controls/confirm.tsx";
import { SelectField, TextField } from "../controls/fields.tsx";
import { Badge, PersonMark } from "../controls/Notice.tsx";
import { call, useCall } from "../host/api.ts";
import { navigate } from "../shell/route.ts";
import { attempt } from "../shell/toasts.tsx";
import { Warnings } from "./Outcome.tsx";

/** The workspace's sleep-position models, and what one of them made of this trial. */
export function SleepModels({ trial }: { trial: Trial }): JSX.Element {
  const models = useCall("listSleepModels", {}).data ?? [];
  const applied = useCall("getPostures", { trialId: trial.id }).data;
  return (
    <div className="scroll padded sleep-models">
      <div className="stack">
        <Training key={trial.study} study={trial.study} />
        {models.map((model) => (
          <Model key={model.name} model={model} trial={trial} />
        ))}
      </div>
      <section className="panel stack" aria-label="This trial's sleep positions">
        <b>{trial.name}</b>
        {applied ? (
          <Applied applied={applied} trial={trial} />
        ) : (
          <p className="muted">
            No model has been applied to this trial. {models.length > 0 ? "Apply" : "Train"} one on the left.
          </p>
        )}
      </section>
    </div>
  );
}

function Training(props: { study: string }): JSX.Element {
  const studies = useCall("listStudies", {}).data?.map(({ name }) => name) ?? [props.study];
  const [study, setStudy] = useState(props.study);
  const [name, setName] = useState("");
  const [isBusy, setIsBusy] = useState(false);
  return (
    <form
      className="panel stack"
      aria-label="Train a model"
      onSubmit={(event) => {
        event.preventDefault();
        setIsBusy(true);
        attempt(() => call("trainSleepModel", { study, name: name.trim() || study }).finally(() => setIsBusy(false)));
      }}
    >
      <b>Train a model</b>
      <p className="muted">
        A model tells lying on the back from lying on a side (Alizadeh et al.). It learns from spans that are labelled
        Supine, Left side or Right side in Review, of at least {FEWEST_PARTICIPANTS} participants in each position.
      </p>
      <div className="row fields">
        <SelectField label="Study" choices={studies} value={study} onChange={setStudy} />
        <TextField label="Model's name" placeholder={study} value={name} onChange={setName} />
        <Button type="submit" tone="primary" disabled={isBusy}>
          Train
        </Button>
      </div>
    </form>
  );
}

function Model({ model, trial }: { model: SleepModelEntry; trial: Trial }): JSX.Element {
  const { name, study, trialIds, simulated, scores, participants, cost, gamma } = model;
  const remove = async (): Promise<void> => {
    const text = "The sleep positions that it has given to trials stay.";
    if (await confirm({ title: `Delete ${name}?`, text, action: "Delete" })) await call("deleteSleepModel", { name });
  };
  return (
    <section className="panel stack" aria-label={`Model ${name}`}>
      <div className="row">
        <b className="truncate">{name}</b>
        {simulated && <Badge tone="warning">Trained on simulation</Badge>}
        <span className="spacer" />
        <Button onClick={() => attempt(() => call("applySleepModel", { name, trialId: trial.id }))}>
          Apply to this trial
        </Button>
        <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => attempt(remove)} />
      </div>
      <p>
        Right <b>{percentText(scores.accuracy, 1)}</b> of the time on {countText(participants.length, "participant")},
        each judged by a model that had not seen them.{" "}
        <small>
          From {countText(trialIds.length, "trial")} of {study}; C = {cost}, γ = {gamma}.
        </small>
      </p>
      <table className="table finds">
        <thead>
          <tr>
            <th>True position</th>
            {SLEEP_POSITIONS.map((said) => (
              <th key={said} className="number">
                Said {said}, s
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {SLEEP_POSITIONS.map((actual) => (
            <tr key={actual}>
              <td>{SLEEP_POSITION_TITLES[actual]}</td>
              {SLEEP_POSITIONS.map((said) => (
                <td key={said} className="number">
                  {scores.seconds[actual][said]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <small>
        {participants
          .map(({ participant, seconds }) => `${participant}: ${percentText(postureScores([seconds])?.accuracy, 1)}`)
          .join("; ")}
      </small>
      <Warnings texts={model.warnings} />
    </section>
  );
}

function Applied({ applied, trial }: { applied: AppliedPostures; trial: Trial }): JSX.Element {
  const { id: trialId, study, durationS } = trial;
  return (
    <>
      <p>
        By {applied.model}. {applied.people.length === 0 && "Nobody was found."}
      </p>
      <Warnings texts={applied.warnings} />
      {applied.people.map(({ id, participant, position, postures }) => (
        <div key={id} className="stack sleeper">
          <div className="row">
            <PersonMark id={id} /> <b>{participant}</b> <small className="spacer">{positionText(position)}</small>
            {SLEEP_POSITIONS.map((posture) => (
              <small key={posture} className={`posture-key ${posture}`}>
                {posture}{" "}
                {clockText(
                  Math.round(sum(postures.map((span) => (span.posture === posture ? span.endS - span.startS : 0)))),
                )}
              </small>
            ))}
          </div>
          <div className="posture-strip">
            {postures.map(({ startS, endS, posture }) => (
              <i
                key={startS}
                className={posture}
                style={{ left: `${(100 * startS) / durationS}%`, width: `${(100 * (endS - startS)) / durationS}%` }}
              />
            ))}
          </div>
        </div>
      ))}
      <small>From 0:00 to {clockText(durationS)}. A gap is body motion, or a time when they were not seen.</small>
      <div className="row">
        <Button icon={Activity} onClick={() => navigate({ screen: "review", study, trialId })}>
          See it in Review
        </Button>
        <Button tone="quiet" onClick={() => attempt(() => call("clearPostures", { trialId }))}>
          Remove the positions
        </Button>
      </div>
    </>
  );
}
