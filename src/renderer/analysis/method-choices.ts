import { authorsOf } from "#core/citations.ts";
import { LOCALIZERS } from "#core/localize/index.ts";
import type { Method, Naming } from "#core/method.ts";
import { ESTIMATORS } from "#core/vitals/index.ts";

/** A method as it is offered. */
export interface MethodChoice extends Naming {
  authors: string;
}

export function choiceOf({ name, title, summary, citation }: Method): MethodChoice {
  return { name, title, summary, authors: authorsOf(citation) };
}

export const LOCALIZER_CHOICES = LOCALIZERS.map(choiceOf);

export const ESTIMATOR_CHOICES = ESTIMATORS.map(choiceOf);

/** An analysis that another version stored may name a method that this one lacks. */
export function titleIn(choices: readonly MethodChoice[], name: string): string {
  return choices.find((choice) => choice.name === name)?.title ?? name;
}

export function ratesByText(estimators: readonly string[] = [ESTIMATORS[0].name]): string {
  if (estimators.length > 3) return `Rates by ${estimators.length} methods`;
  return `Rates by ${estimators.map((name) => titleIn(ESTIMATOR_CHOICES, name)).join("; ")}`;
}
