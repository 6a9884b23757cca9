import type { JSX } from "react";
import { SelectField } from "../controls/fields.tsx";
import type { MethodChoice } from "./method-choices.ts";

interface Props {
  label: string;
  choices: readonly MethodChoice[];
  value: string;
  onChange: (name: string) => void;
}

/** One method of many. */
export function MethodField({ choices, ...field }: Props): JSX.Element {
  const chosen = choices.find(({ name }) => name === field.value);
  return (
    <SelectField
      {...field}
      hint={chosen && `${chosen.authors}. ${chosen.summary}.`.replace("..", ".")}
      choices={choices.map(({ name, title, summary, authors }) => ({
        value: name,
        label: title,
        hint: summary,
        group: authors,
      }))}
    />
  );
}
