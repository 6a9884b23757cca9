import { type JSX, useState } from "react";
import { unitCodes } from "#core/phantom/drive.ts";
import type { Scene } from "#core/simulate/scene.ts";
import { Dialog } from "../controls/Dialog.tsx";
import { NumberField, SelectField, TextField } from "../controls/fields.tsx";
import { call } from "../host/api.ts";
import { navigate, useRoute } from "../shell/route.ts";
import { trialChoices, useFinishedTrials } from "../shell/trials.ts";

export function AttachDriveDialog({ scene, onClose }: { scene: Scene; onClose: () => void }): JSX.Element | null {
  const { trials } = useFinishedTrials();
  const [trialId, setTrialId] = useState(useRoute().trialId);
  const [offsetS, setOffsetS] = useState(0);
  const [typed, setTyped] = useState<string[]>();
  if (!trials) return null;
  const trial = trials.find(({ id }) => id === trialId) ?? trials.at(-1);
  const title = "Attach the drive as truth";
  if (!trial) {
    return (
      <Dialog title={title} onClose={onClose}>
        <p>There is no trial yet. Record one while the phantom plays, and then attach its drive here.</p>
      </Dialog>
    );
  }
  const participants = typed ?? unitCodes(trial.participants, scene.people.length);
  const run = async (): Promise<void> => {
    await call("attachDrive", { scene, trialId: trial.id, offsetS, participants });
    navigate({ screen: "review", study: trial.study, trialId: trial.id });
  };
  return (
    <Dialog title={title} onClose={onClose} submit={{ label: "Attach", run }}>
      <div className="stack">
        <SelectField
          label="Trial recorded against the phantom"
          choices={trialChoices(trials)}
          value={trial.id}
          onChange={(id) => {
            setTrialId(id);
            setTyped(undefined);
          }}
        />
        <NumberField
          label="The phantom began at"
          unit="s"
          hint="Negative if it began before the trial. A guess will do: Review can line it up by the breathing."
          required
          value={offsetS}
          onChange={(to) => setOffsetS(to!)}
        />
        <div className="form-grid">
          {participants.map((code, u) => (
            <TextField
              key={u}
              label={`Unit ${u + 1} is`}
              required
              suggestions={trial.participants}
              value={code}
              onChange={(to) => setTyped(participants.with(u, to))}
            />
          ))}
        </div>
      </div>
    </Dialog>
  );
}
