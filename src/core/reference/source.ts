import type { Signal } from "../signal.ts";
import { type Annotations, chosenAlignment, chosenPolarity } from "./annotations.ts";
import { detectEvents, markedEvents } from "./detect.ts";
import type { Detection } from "./detection.ts";
import { type Alignment, type Reference, type WaveformKind, VITAL_OF_KIND } from "./reference.ts";
import type { TruthSource } from "./truth.ts";

/** How a reference belongs to a trial. The alignment is the one that it was recorded or imported with. */
export interface Attachment {
  id: number;
  participant: string;
  alignment: Alignment;
}

/** Finds a reference's events, with the polarity and alignment that the technician chose, if any. */
export function truthSource(reference: Reference, attachment: Attachment, annotations: Annotations = []): TruthSource {
  if (reference.form === "waveform") {
    const detection = detectEvents(reference, chosenPolarity(annotations, attachment.id)?.inverted);
    const { name, kind } = reference;
    return waveformSource({ ...attachment, name, kind }, detection, annotations, () => reference);
  }
  const common = { ...inForce(attachment, annotations), name: reference.name, vital: reference.vital };
  if (reference.form === "rates") return { ...common, kind: "rates", timeS: reference.timeS, bpm: reference.bpm };
  return { ...common, kind: "events", detection: markedEvents(reference) };
}

/** The same for a waveform whose events are already known. Only the spectral definition needs its samples. */
export function waveformSource(
  { name, kind, ...attachment }: Attachment & { name: string; kind: WaveformKind },
  detection: Detection,
  annotations: Annotations,
  waveform?: () => Signal,
): TruthSource {
  const vital = VITAL_OF_KIND[kind];
  return { ...inForce(attachment, annotations), name, kind, vital, detection, waveform };
}

function inForce({ id, participant, alignment }: Attachment, annotations: Annotations): Attachment {
  const { offsetS, driftPpm } = chosenAlignment(annotations, id) ?? alignment;
  return { id, participant, alignment: { offsetS, driftPpm } };
}
