import type { Trial } from "#shared/trial.ts";
import type { Choice } from "../controls/fields.tsx";
import { useCall } from "../host/api.ts";

/** All trials but one that is being recorded, oldest first. Undefined until they are known. */
export function useFinishedTrials(): { trials: Trial[] | undefined; error: Error | null } {
  const { data, error } = useCall("listTrials", {});
  return { trials: data?.filter(({ state }) => state !== "recording"), error };
}

/** Trials to choose from, each under its study. */
export const trialChoices = (trials: readonly Trial[]): Choice<string>[] =>
  trials.map(({ id, name, study }) => ({ value: id, label: name, group: study }));
