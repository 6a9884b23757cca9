import type { JSX } from "react";
import type { ChannelPreview, RadarSource } from "#shared/importing.ts";
import { NumberField, SelectField } from "../controls/fields.tsx";

export type ChestChoice = Pick<RadarSource, "signal" | "channels" | "rateHz">;

const AUTOMATIC = { value: "", label: "Automatic" } as const;
const FORMS = [
  AUTOMATIC,
  { value: "phase", label: "Phase, in radians" },
  { value: "displacement", label: "Displacement, in millimetres" },
  { value: "iq", label: "I and Q" },
] as const;

interface Props {
  channels: ChannelPreview[];
  value: ChestChoice;
  onChange: (value: ChestChoice) => void;
}

/** What a file of one extracted chest signal may not say of itself. */
export function ChestFields({ channels, value, onChange }: Props): JSX.Element {
  const names = channels.map(({ name }) => name);
  const labels = value.signal === "iq" ? ["Channel of I", "Channel of Q"] : ["Channel"];
  const chooseChannel = (place: number, name: string): void => {
    const chosen = value.channels ?? labels.map(() => names.find((other) => other !== name) ?? name);
    onChange({ ...value, channels: name ? chosen.with(place, name) : undefined });
  };
  return (
    <div className="chest-fields">
      <SelectField
        label="Signal"
        choices={FORMS}
        value={value.signal ?? ""}
        onChange={(signal) => onChange({ ...value, signal: signal || undefined, channels: undefined })}
      />
      {labels.map((label, place) => (
        <SelectField
          key={label}
          label={label}
          choices={[AUTOMATIC, ...names]}
          value={value.channels?.[place] ?? ""}
          onChange={(name) => chooseChannel(place, name)}
        />
      ))}
      <NumberField
        label="Sample rate"
        unit="Hz"
        placeholder="The file's"
        min={0.001}
        max={1e6}
        value={value.rateHz ?? null}
        onChange={(rateHz) => onChange({ ...value, rateHz: rateHz ?? undefined })}
      />
    </div>
  );
}
