import { UserError } from "#core/errors.ts";
import type { Rig } from "#shared/rig.ts";

/** A stored rig states every port and address. These stand in for those that nothing will use. */
const STAND_INS: Record<string, string> = { port: "none", cliPort: "none", dataPort: "none", address: "127.0.0.1" };

function swapping<Value>(value: Value, swap: (text: string, standIn: string) => string): Value {
  return JSON.parse(JSON.stringify(value), (key, each: unknown) =>
    key in STAND_INS && typeof each === "string" ? swap(each, STAND_INS[key]) : each,
  ) as Value;
}

/** Fills the blanks: for emulated devices, or to describe a profile. */
export const withStandIns = <Value>(value: Value): Value => swapping(value, (text, standIn) => text || standIn);

/** For a rig that goes from practice to real devices. */
export const withoutStandIns = (rig: Rig): Rig => swapping(rig, (text, standIn) => (text === standIn ? "" : text));

export function readyToSave(rig: Rig): Rig {
  if (rig.emulateScene !== undefined) return withStandIns(rig);
  if (JSON.stringify(withStandIns(rig)) === JSON.stringify(rig)) return rig;
  throw new UserError("Choose a port for every device.");
}
