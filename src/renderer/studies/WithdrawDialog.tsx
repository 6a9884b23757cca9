import { type JSX, useState } from "react";
import type { SharedChoice } from "#shared/keeping.ts";
import { countText } from "#shared/text.ts";
import type { Trial } from "#shared/trial.ts";
import { Dialog } from "../controls/Dialog.tsx";
import { Notice } from "../controls/Notice.tsx";
import { call, useCall } from "../host/api.ts";
import { showToast } from "../shell/toasts.tsx";
import { RadioChoices } from "./RadioChoices.tsx";

const NAMES_SHOWN = 6;

const CHOICES: { value: SharedChoice; label: string; hint: string }[] = [
  { value: "erase", label: "Erase the shared trials too", hint: "The other people's data in them is lost too." },
  {
    value: "keep",
    label: "Keep the shared radar data",
    hint: "Their references, annotations and history go, and analyses are run anew. Their chest movement stays.",
  },
];

function namesOf(trials: readonly Trial[]): string {
  const names = trials.slice(0, NAMES_SHOWN).map(({ name }) => `"${name}"`);
  return names.join(", ") + (trials.length > NAMES_SHOWN ? ` and ${trials.length - NAMES_SHOWN} more` : "");
}

/** The page keeps unsaved forms, such as the next trial's plan, which would bring their code back. */
function forgetDrafts(code: string): void {
  const written = JSON.stringify(code).slice(1, -1).toLowerCase();
  for (const [key, json] of Object.entries<string>(sessionStorage)) {
    if (`${key} ${json}`.toLowerCase().includes(written)) sessionStorage.removeItem(key);
  }
}

/** Says what erasing a participant takes with it, and asks what to do with the trials that they share. */
export function WithdrawDialog(props: { study: string; code: string; onClose: () => void }): JSX.Element {
  const { study, code, onClose } = props;
  const [choice, setChoice] = useState<SharedChoice>();
  const { data: plan, error } = useCall("planWithdrawal", { study, code });
  const erase = async (): Promise<void> => {
    const { warnings } = await call("eraseParticipant", { study, code, shared: choice ?? "keep" });
    forgetDrafts(code);
    showToast({ text: [`Erased ${code}.`, ...warnings].join(" ") });
  };
  const disabled = !plan || (plan.shared.length > 0 && !choice);
  return (
    <Dialog
      title={`Erase ${code}?`}
      onClose={onClose}
      submit={{ label: "Erase for good", tone: "danger", run: erase, disabled }}
    >
      {!plan && error && <Notice tone="fault">{error.message}</Notice>}
      {plan && (
        <p>
          This erases their details
          {plan.own.length > 0 && ` and ${countText(plan.own.length, "trial")} of theirs alone (${namesOf(plan.own)})`}.
          It cannot be undone, and does not reach exports, archives or copies of the workspace.
        </p>
      )}
      {plan && plan.shared.length > 0 && (
        <RadioChoices
          legend={`They share ${countText(plan.shared.length, "trial")} with others (${namesOf(plan.shared)}). Radar data holds everyone in the room, and one person cannot be taken out of it.`}
          choices={CHOICES}
          value={choice}
          onChange={setChoice}
        />
      )}
      {plan?.warnings.map((text) => (
        <Notice key={text} tone="warning">
          {text}
        </Notice>
      ))}
    </Dialog>
  );
}
