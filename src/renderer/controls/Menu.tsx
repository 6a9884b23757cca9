import { ChevronDown, type LucideIcon } from "lucide-react";
import { type JSX, type KeyboardEvent, useId } from "react";
import { attempt } from "../shell/toasts.tsx";
import { Button } from "./Button.tsx";

export interface MenuItem {
  label: string;
  hint?: string;
  disabled?: boolean;
  run: () => unknown;
}

interface MenuProps {
  label: string;
  items: readonly MenuItem[];
  icon?: LucideIcon;
  tone?: "plain" | "primary" | "quiet";
  disabled?: boolean;
}

/** A button that opens a list of actions. */
export function Menu({ label, items, ...button }: MenuProps): JSX.Element {
  const id = useId();
  const step = (event: KeyboardEvent): void => {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const menu = document.getElementById(id)!;
    if (!by || !menu.matches(":popover-open")) return;
    event.preventDefault();
    const enabled = [...menu.querySelectorAll<HTMLElement>("button:enabled")];
    const place = enabled.findIndex((item) => item === event.currentTarget);
    enabled.at((place < 0 && by < 0 ? -1 : place + by) % enabled.length)?.focus();
  };
  return (
    <>
      <Button {...button} popoverTarget={id} onKeyDown={step}>
        {label}
        <ChevronDown size={14} aria-hidden />
      </Button>
      <div id={id} className="menu" popover="auto">
        {items.map(({ label, hint, disabled, run }) => (
          <button
            key={label}
            type="button"
            disabled={disabled}
            popoverTarget={id}
            popoverTargetAction="hide"
            onKeyDown={step}
            onClick={() => attempt(run)}
          >
            {label}
            {hint && <small>{hint}</small>}
          </button>
        ))}
      </div>
    </>
  );
}
