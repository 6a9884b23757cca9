import { type JSX, useState } from "react";
import { type AlignmentWay, type AlignRequest, MOST_DRIFT_PPM, MOST_OFFSET_S } from "#shared/aligning.ts";
import { Dialog } from "../controls/Dialog.tsx";
import { Checkbox, NumberField } from "../controls/fields.tsx";
import { RadioChoices } from "./RadioChoices.tsx";

const WAYS = [
  {
    value: "breathing",
    label: "By breathing",
    hint: "Fits each belt to the chest signal. Only a sure fit is applied.",
  },
  { value: "timestamps", label: "By timestamps", hint: "For files that have a clock time, as the radar's must too." },
  { value: "hand", label: "By hand", hint: "The same offset for each." },
] as const;

interface Props {
  what: string;
  onSubmit: (request: Omit<AlignRequest, "trialIds">) => void;
  onClose: () => void;
}

export function LineUpDialog({ what, onSubmit, onClose }: Props): JSX.Element {
  const [by, setBy] = useState<AlignmentWay["by"]>("breathing");
  const [offsetS, setOffsetS] = useState<number | null>(null);
  const [driftPpm, setDriftPpm] = useState<number | null>(null);
  const [keepsPlaced, setKeepsPlaced] = useState(true);
  const way = by === "hand" ? { by, offsetS: offsetS ?? 0, driftPpm: driftPpm ?? 0 } : { by };
  return (
    <Dialog
      title={`Line up ${what}`}
      onClose={onClose}
      submit={{ label: "Line up", run: () => onSubmit({ way, keepsPlaced }) }}
    >
      <RadioChoices legend="Put the references on the radar's clock" choices={WAYS} value={by} onChange={setBy} />
      {by === "hand" && (
        <div className="form-grid">
          <NumberField
            label="The reference starts at"
            unit="s"
            required
            min={-MOST_OFFSET_S}
            max={MOST_OFFSET_S}
            value={offsetS}
            onChange={setOffsetS}
          />
          <NumberField
            label="Drift"
            unit="ppm"
            placeholder="0"
            min={-MOST_DRIFT_PPM}
            max={MOST_DRIFT_PPM}
            value={driftPpm}
            onChange={setDriftPpm}
          />
        </div>
      )}
      <Checkbox label="Leave alone what is lined up already" value={keepsPlaced} onChange={setKeepsPlaced} />
    </Dialog>
  );
}
