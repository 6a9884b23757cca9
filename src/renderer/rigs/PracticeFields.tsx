import type { JSX } from "react";
import { MOST_EMULATED_DRIFT_PPM, MOST_LOSS_SHARE, type Rig } from "#shared/rig.ts";
import { Checkbox, NumberField, SelectField } from "../controls/fields.tsx";
import { withoutStandIns } from "./stand-ins.ts";

const PRACTICE_SCENE = "one-person";

interface Props {
  rig: Rig;
  scenes: string[];
  onChange: (rig: Rig) => void;
}

/** Whether a rig's devices are emulated, what they play, and what goes wrong with them. */
export function PracticeFields({ rig, scenes, onChange }: Props): JSX.Element {
  const { emulateScene, emulateFaults: faults = {} } = rig;
  const emulate = (on: boolean): void =>
    onChange(
      on
        ? { ...rig, emulateScene: PRACTICE_SCENE }
        : withoutStandIns({ ...rig, emulateScene: undefined, emulateFaults: undefined }),
    );
  const changeFaults = (changes: Rig["emulateFaults"]): void =>
    onChange({ ...rig, emulateFaults: { ...faults, ...changes } });
  return (
    <>
      <Checkbox
        label="Emulate the devices, to practise without hardware"
        value={emulateScene !== undefined}
        onChange={emulate}
      />
      {emulateScene !== undefined && (
        <div className="rig-fields">
          <SelectField
            label="Scene"
            choices={scenes}
            value={emulateScene}
            onChange={(to) => onChange({ ...rig, emulateScene: to })}
          />
          <NumberField
            label="Packets lost"
            unit="%"
            hint={rig.radars[0].device === "ti-dca1000" ? "Try 0.01: a frame has many." : undefined}
            placeholder="0"
            min={0}
            max={100 * MOST_LOSS_SHARE}
            value={faults.lossShare === undefined ? null : Number((100 * faults.lossShare).toPrecision(12))}
            onChange={(percent) => changeFaults({ lossShare: percent === null ? undefined : percent / 100 })}
          />
          <NumberField
            label="Clocks run fast by"
            unit="ppm"
            placeholder="0"
            min={-MOST_EMULATED_DRIFT_PPM}
            max={MOST_EMULATED_DRIFT_PPM}
            value={faults.driftPpm ?? null}
            onChange={(driftPpm) => changeFaults({ driftPpm: driftPpm ?? undefined })}
          />
        </div>
      )}
    </>
  );
}
