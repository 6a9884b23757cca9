import { type JSX, type ReactNode, useId } from "react";

interface Props<Value> {
  legend: ReactNode;
  choices: readonly { value: Value; label: string; hint: string; disabled?: boolean }[];
  value: Value | undefined;
  onChange: (value: Value) => void;
  twoColumns?: boolean;
}

/** One of a few choices, each of which needs a line to explain it. */
export function RadioChoices<Value extends string>(props: Props<Value>): JSX.Element {
  const name = useId();
  return (
    <fieldset className={props.twoColumns ? "radio-choices two" : "radio-choices"}>
      <legend>{props.legend}</legend>
      {props.choices.map(({ value, label, hint, disabled }) => (
        <label key={value}>
          <input
            type="radio"
            name={name}
            checked={value === props.value}
            disabled={disabled}
            onChange={() => props.onChange(value)}
          />
          {label}
          <small>{hint}</small>
        </label>
      ))}
    </fieldset>
  );
}
