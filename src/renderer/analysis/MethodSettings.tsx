import type { JSX } from "react";
import type { Method, SettingValues } from "#core/method.ts";
import { NumberField, SelectField } from "../controls/fields.tsx";

interface Props {
  method: Method;
  values: SettingValues | undefined;
  onChange: (values: SettingValues) => void;
}

/** A method's own settings, folded away: its defaults are its paper's. */
export function MethodSettings({ method, values = {}, onChange }: Props): JSX.Element | null {
  const settings = Object.entries(method.settings);
  if (settings.length === 0) return null;
  const change = (key: string, value: number | string | null): void => {
    const { [key]: _, ...others } = values;
    onChange(value === null ? others : { ...others, [key]: value });
  };
  return (
    <details className="method-settings">
      <summary>Settings of {method.title}</summary>
      <div className="form-grid">
        {settings.map(([key, setting]) =>
          "choices" in setting ? (
            <SelectField
              key={key}
              label={setting.label}
              choices={setting.choices}
              value={String(values[key] ?? setting.default)}
              onChange={(value) => change(key, value)}
            />
          ) : (
            <NumberField
              key={key}
              label={setting.label}
              unit={setting.unit}
              min={setting.min}
              max={setting.max}
              whole={setting.integer}
              placeholder={String(setting.default)}
              value={key in values ? Number(values[key]) : null}
              onChange={(value) => change(key, value)}
            />
          ),
        )}
      </div>
    </details>
  );
}
