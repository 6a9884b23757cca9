import type { JSX } from "react";
import { Checkbox } from "./fields.tsx";

interface PicksProps {
  title: string;
  options: { value: string; label: string }[];
  chosen: readonly string[];
  onChange: (chosen: string[]) => void;
}

/** What is chosen once a value is ticked or unticked, in the order of all the values. */
export function toggled(value: string, chosen: readonly string[], all: readonly string[]): string[] {
  return all.filter((each) => chosen.includes(each) !== (each === value));
}

/** Boxes to tick. */
export function Picks({ title, options, chosen, onChange }: PicksProps): JSX.Element {
  const values = options.map(({ value }) => value);
  return (
    <fieldset className="picks" aria-label={title}>
      <legend className="row">
        <span className="spacer">
          {title} ({chosen.length} of {options.length})
        </span>
        <button type="button" className="link" onClick={() => onChange(values)}>
          All
        </button>
        <button type="button" className="link" onClick={() => onChange([])}>
          None
        </button>
      </legend>
      <div>
        {options.map(({ value, label }) => (
          <Checkbox
            key={value}
            label={label}
            value={chosen.includes(value)}
            onChange={() => onChange(toggled(value, chosen, values))}
          />
        ))}
      </div>
    </fieldset>
  );
}
