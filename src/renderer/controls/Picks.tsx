import type { JSX } from "react";
import type { Method } from "#core/method.ts";
import { Checkbox } from "./fields.tsx";

interface PicksProps {
  title: string;
  options: { value: string; label: string; hint?: string }[];
  chosen: readonly string[];
  onChange: (chosen: string[]) => void;
  twoColumns?: boolean;
}

/** A method as an option: its name, and on pointing at it its title and source. */
export function methodOption({ name, title, citation }: Method): PicksProps["options"][number] {
  return { value: name, label: name, hint: citation ? `${title}\n${citation}` : title };
}

/** Boxes to tick. What is chosen keeps the order of the options. */
export function Picks({ title, options, chosen, onChange, twoColumns }: PicksProps): JSX.Element {
  const values = options.map(({ value }) => value);
  return (
    <fieldset className={twoColumns ? "picks two" : "picks"} aria-label={title}>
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
        {options.map(({ value, label, hint }) => (
          <Checkbox
            key={value}
            label={label}
            hint={hint}
            value={chosen.includes(value)}
            onChange={(isOn) => onChange(values.filter((each) => (each === value ? isOn : chosen.includes(each))))}
          />
        ))}
      </div>
    </fieldset>
  );
}
