import type { JSX } from "react";
import { attempt } from "../shell/toasts.tsx";
import { Button } from "./Button.tsx";

interface StepButtonsProps {
  other: string;
  onOther: () => void;
  label: string;
  run: () => unknown;
  disabled?: boolean;
}

/** Unlike a dialog's own main button, this one leaves the dialog open. */
export function StepButtons({ other, onOther, label, run, disabled }: StepButtonsProps): JSX.Element {
  return (
    <>
      <span className="spacer" />
      <Button onClick={onOther}>{other}</Button>
      <Button
        type="submit"
        tone="primary"
        disabled={disabled}
        onClick={({ currentTarget }) => currentTarget.form?.checkValidity() && attempt(run)}
      >
        {label}
      </Button>
    </>
  );
}
