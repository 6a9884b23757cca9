import type { Trial } from "#shared/trial.ts";

/** Every word must stand somewhere in the trial's details, whatever its case and accents. */
export function matcher(query: string): (trial: Trial) => boolean {
  const plain = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain(query).split(/\s+/);
  return ({ id, name, study, participants, condition, operator, notes, origin }) => {
    const text = plain([id, name, study, ...participants, condition, operator, notes, ...origin.files].join(" "));
    return words.every((word) => text.includes(word));
  };
}
