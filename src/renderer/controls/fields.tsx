import { type ComponentProps, type JSX, type ReactNode, useId, useState } from "react";

interface FieldProps<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
  hint?: string | undefined;
  disabled?: boolean | undefined;
  /** For a table's cell or a toolbar, where the place says it all. Screen readers still hear the label. */
  hideLabel?: boolean;
}

type InputProps = Pick<ComponentProps<"input">, "placeholder" | "required" | "onBlur">;

interface ControlProps {
  id: string;
  disabled: boolean | undefined;
  "aria-describedby": string | undefined;
}

function Field(
  props: Omit<FieldProps<never>, "value" | "onChange"> & { children: (control: ControlProps) => ReactNode },
): JSX.Element {
  const { label, hint, hideLabel, disabled, children } = props;
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id} className={hideLabel ? "unseen" : undefined}>
        {label}
      </label>
      {children({ id, disabled, "aria-describedby": hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function TextField(
  props: FieldProps<string> & InputProps & { suggestions?: readonly string[]; lines?: number },
): JSX.Element {
  const { value, onChange, placeholder, required, onBlur, suggestions, lines } = props;
  return (
    <Field {...props}>
      {(control) =>
        lines ? (
          <textarea
            {...control}
            rows={lines}
            value={value}
            placeholder={placeholder}
            onChange={(event) => onChange(event.target.value)}
          />
        ) : (
          <>
            <input
              {...control}
              {...{ value, placeholder, required, onBlur }}
              list={suggestions && `${control.id}-list`}
              autoComplete="off"
              onChange={(event) => onChange(event.target.value)}
            />
            {suggestions && (
              <datalist id={`${control.id}-list`}>
                {suggestions.map((text) => (
                  <option key={text}>{text}</option>
                ))}
              </datalist>
            )}
          </>
        )
      }
    </Field>
  );
}

type NumberProps = FieldProps<number | null> &
  InputProps & { unit?: string | undefined; min?: number; max?: number; whole?: boolean | undefined };

/** Takes a decimal point or comma. An empty field is null; what is no number in range is marked, and not passed on. */
export function NumberField(props: NumberProps): JSX.Element {
  const { value, onChange, unit, min = -Infinity, max = Infinity, whole, placeholder, required, onBlur } = props;
  // What is being typed stands only while it still belongs to the value, which may also be changed from outside.
  const [draft, setDraft] = useState<{ text: string; value: number | null }>();
  const text = draft && draft.value === value ? draft.text : String(value ?? "");
  const faultOf = (typed: string): string => {
    const number = numberIn(typed);
    if (number === null) return "";
    if (!Number.isFinite(number) || (whole && !Number.isInteger(number)))
      return `Give a ${whole ? "whole " : ""}number.`;
    return number < min ? `Give at least ${min}.` : number > max ? `Give at most ${max}.` : "";
  };
  const fault = faultOf(text);
  const type = (typed: string): void => {
    const next = faultOf(typed) ? value : numberIn(typed);
    setDraft({ text: typed, value: next === null && required ? value : next });
    if (next !== value && !(next === null && required)) onChange(next);
  };
  return (
    <Field {...props} hint={fault && !props.hideLabel ? fault : props.hint}>
      {(control) => (
        <span className="with-unit">
          <input
            {...control}
            {...{ placeholder, required, onBlur }}
            ref={(input) => input?.setCustomValidity(fault)}
            inputMode="decimal"
            autoComplete="off"
            aria-invalid={fault !== ""}
            title={fault || undefined}
            value={text}
            onChange={(event) => type(event.target.value)}
          />
          {unit && <span>{unit}</span>}
        </span>
      )}
    </Field>
  );
}

function numberIn(text: string): number | null {
  return text.trim() === "" ? null : Number(text.replace(",", ".").replace("−", "-"));
}

interface Option<Value> {
  value: Value;
  label: string;
  /** The heading that it is listed under. */
  group?: string;
  /** Shown beside it while the list is open. */
  hint?: string;
}

export type Choice<Value extends string> = Value | Option<Value>;

export function SelectField<Value extends string>(
  props: FieldProps<Value> & { choices: readonly Choice<Value>[] },
): JSX.Element {
  const choices = props.choices.map((choice): Option<Value> =>
    typeof choice === "string" ? { value: choice, label: choice } : choice,
  );
  return (
    <Field {...props}>
      {(control) => (
        <select {...control} value={props.value} onChange={(event) => props.onChange(event.target.value as Value)}>
          {Array.from(
            Map.groupBy(choices, ({ group }) => group),
            ([group, members]) => {
              const options = members.map(({ value, label, hint }) => (
                <option key={value} value={value} data-hint={hint}>
                  {label}
                </option>
              ));
              return group === undefined ? (
                options
              ) : (
                <optgroup key={group} label={group}>
                  {options}
                </optgroup>
              );
            },
          )}
        </select>
      )}
    </Field>
  );
}

export function Checkbox({ label, value, onChange, disabled, hideLabel, hint }: FieldProps<boolean>): JSX.Element {
  return (
    <label className="checkbox" title={hint}>
      <input type="checkbox" checked={value} disabled={disabled} onChange={(event) => onChange(event.target.checked)} />
      <span className={hideLabel ? "unseen" : undefined}>{label}</span>
    </label>
  );
}
