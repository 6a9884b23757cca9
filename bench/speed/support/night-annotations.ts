import type { Annotation } from "#core/reference/annotations.ts";

/** What a bad sleeper's night comes to when it is scored in full: about 600 annotations an hour. */
export function nightAnnotations(durationS: number, referenceIds: readonly number[]): Annotation[] {
  const every = (stepS: number, annotationAt: (timeS: number) => Annotation): Annotation[] =>
    Array.from({ length: durationS / stepS - 1 }, (_, i) => annotationAt((i + 1) * stepS));
  const span = (label: string, startS: number, lengthS: number, leftOut = false): Annotation => {
    return { kind: "span", label, startS, endS: startS + lengthS, participant: null, leftOut, text: "" };
  };
  return [
    ...every(30, (timeS) => span(timeS % 90 === 0 ? "Light sleep" : "Deep sleep", timeS, 30)),
    ...every(60, (timeS) => span("apnea", timeS + 10, 15)),
    ...every(120, (timeS) => span("motion", timeS + 27, 5, true)),
    ...every(1800, (timeS) => span(timeS % 3600 === 0 ? "supine" : "left", timeS, 1800)),
    ...every(60, (timeS) => ({ kind: "note", timeS, participant: null, text: "Snoring" })),
    ...referenceIds.flatMap((referenceId) => [
      ...every(40, (ownTimeS) => ({ kind: "correction", referenceId, action: "add", ownTimeS })),
      ...every(60, (ownTimeS) => ({ kind: "correction", referenceId, action: "delete", ownTimeS: ownTimeS + 7 })),
      ...every(240, (ownStartS) => ({
        kind: "verdict",
        referenceId,
        ownStartS,
        ownEndS: ownStartS + 2,
        usable: false,
      })),
    ]),
  ];
}
