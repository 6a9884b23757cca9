import { type JSX, useState } from "react";
import { BOARDS } from "#core/radar/boards.ts";
import type { Scene } from "#core/simulate/scene.ts";
import { Dialog } from "../controls/Dialog.tsx";
import { SelectField, TextField } from "../controls/fields.tsx";
import { FileChoice } from "../controls/FileChoice.tsx";
import { call, useCall } from "../host/api.ts";
import { navigate } from "../shell/route.ts";
import { saveFile } from "../shell/saving.ts";
import { attempt, showToast } from "../shell/toasts.tsx";

interface NameDialogProps {
  title: string;
  initial: string;
  onSave: (name: string) => Promise<void>;
  onClose: () => void;
}

export function NameDialog({ title, initial, onSave, onClose }: NameDialogProps): JSX.Element {
  const [name, setName] = useState(initial);
  return (
    <Dialog title={title} onClose={onClose} submit={{ label: "Save", run: () => onSave(name) }}>
      <TextField label="Name" required value={name} onChange={setName} />
    </Dialog>
  );
}

interface SceneProps {
  sceneName: string;
  scene: Scene;
  onClose: () => void;
}

export function TrialDialog({ sceneName, scene, onClose }: SceneProps): JSX.Element {
  const studies = useCall("listStudies", {}).data?.map(({ name }) => name);
  const [study, setStudy] = useState("Simulations");
  const [name, setName] = useState(sceneName);
  // It runs behind the closed dialog, where its progress shows and it can be cancelled.
  const run = (): void =>
    attempt(async () => {
      const trial = await call("simulateTrial", { scene, study, name });
      const open = (): void => navigate({ screen: "review", study: trial.study, trialId: trial.id });
      showToast({ text: `${trial.name} is now a trial of ${trial.study}.`, action: { label: "Review it", run: open } });
    });
  return (
    <Dialog title="Make a simulated trial" onClose={onClose} submit={{ label: "Simulate", run }}>
      <div className="stack">
        <TextField label="Study" required suggestions={studies} value={study} onChange={setStudy} />
        <TextField label="Trial's name" required value={name} onChange={setName} />
        <small>It comes with each person's contact sensors, and their true positions, postures and apneas.</small>
      </div>
    </Dialog>
  );
}

const BOARD_CHOICES = [
  { value: "", label: "The first that fits" },
  ...BOARDS.map(({ name, title }) => ({ value: name, label: title })),
];

export function CaptureDialog({ sceneName, scene, onClose }: SceneProps): JSX.Element {
  const [board, setBoard] = useState("");
  const [config, setConfig] = useState<string>();
  const write = async (path: string): Promise<void> => {
    const warnings = await call("exportCapture", { scene, path, board: board || undefined, config });
    for (const text of warnings) showToast({ text });
  };
  const run = (): void => attempt(() => saveFile(`${sceneName}.zip`, write));
  return (
    <Dialog title="Export as a capture" onClose={onClose} submit={{ label: "Export", run }}>
      <p className="muted">The samples as a DCA1000 would store them, zipped with their profile and the truth.</p>
      <SelectField label="Board" choices={BOARD_CHOICES} value={board} onChange={setBoard} />
      <FileChoice label="Choose a profile…" empty="Or keep the scene's radar" path={config} onChange={setConfig} />
    </Dialog>
  );
}
