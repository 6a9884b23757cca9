import { type JSX, useCallback, useState } from "react";
import { nearestIndex } from "#core/dsp/spans.ts";
import { toOwnTimeS, toTrialTimeS } from "#core/reference/reference.ts";
import { personColour } from "#report/palette.ts";
import { CHANNEL_KIND_TITLES } from "#shared/channel-kinds.ts";
import { shareClock } from "#shared/review.ts";
import { useActions } from "../model/actions.ts";
import { deletingEvents } from "../model/edits.ts";
import { inOwn, isPending, type Reviewed } from "../model/references.ts";
import { useSession } from "../model/session.ts";
import { shifted } from "../model/view.ts";
import { useViewing } from "../model/viewing.tsx";
import { EVENT_NAMES } from "../model/words.ts";
import {
  chestScale,
  drawMessage,
  drawTrace,
  instant,
  rangeOf,
  shade,
  type Strip,
  stripOf,
  visible,
} from "./drawing.ts";
import { drawReference, isCrowded, RAIL_HEIGHT, within } from "./reference-drawing.ts";
import { useChestTrace, useReferenceTrace } from "./traces.ts";
import { type Grip, type Point, Track } from "./Track.tsx";
import type { ValueAxis } from "./value-axis.ts";

const GRIP_PX = 6;

export function ReferenceTrack({ reference }: { reference: Reviewed }): JSX.Element {
  const { subject, save } = useSession();
  const { view, active, sliding, slidS, change } = useViewing();
  const actions = useActions();
  const [draggedS, setDraggedS] = useState<number>();
  const { id, name, entry, marks, alignment, inverted } = reference;
  const isSlid = sliding && active !== undefined && shareClock(entry, active.entry);
  const shiftS = isSlid ? slidS : 0;
  const ownView = inOwn(shifted(view, -shiftS), alignment);
  const { trace, fault } = useReferenceTrace(entry.table ? null : id, ownView);
  // Behind a belt that is being lined up.
  const chest = useChestTrace(isSlid && reference.vital === "rr" ? view : null);
  const chestColour = personColour(subject.person?.id ?? 1);

  const markAtS = ({ timeS, secondsPerPixel }: Point): number | undefined => {
    const [eventsS, ownS] = [marks?.eventsS ?? [], toOwnTimeS(timeS, alignment)];
    const nearestS = eventsS[nearestIndex(eventsS, ownS)];
    return Math.abs(nearestS - ownS) <= GRIP_PX * secondsPerPixel ? nearestS : undefined;
  };
  const isEditable = ({ secondsPerPixel }: Point): boolean =>
    marks !== undefined && !isCrowded(within(marks.eventsS, ownView), (view.endS - view.startS) / secondsPerPixel);

  const grip = (from: Point): Grip | undefined => {
    if (sliding) {
      return {
        cursor: "ew-resize",
        drag: ({ timeS }) => change({ slidS: timeS - from.timeS }),
        drop: ({ timeS }) =>
          actions
            .align((now) => ({ ...now, offsetS: now.offsetS + timeS - from.timeS }), "hand", reference)
            .finally(() => change({ slidS: 0 })),
      };
    }
    const markS = from.y < RAIL_HEIGHT && isEditable(from) ? markAtS(from) : undefined;
    if (markS === undefined) return undefined;
    return {
      cursor: "col-resize",
      click: () => change({ cursorS: toTrialTimeS(markS, alignment), selection: null, pickedId: null }),
      drag: ({ timeS }) => setDraggedS(timeS),
      drop: ({ timeS, altKey }) =>
        actions.moveEvent(reference, markS, timeS, !altKey).finally(() => setDraggedS(undefined)),
    };
  };
  const addOrDelete = (point: Point): unknown => {
    if (!isEditable(point)) return actions.zoom(1 / 4);
    const markS = markAtS(point);
    if (markS === undefined) return actions.addEvent(reference, point.timeS, !point.altKey);
    return save((stored) => deletingEvents(reference, [markS], stored));
  };

  const draw = useCallback(
    (strip: Strip): ValueAxis | void => {
      const slid = stripOf(strip, shifted(strip.view, -shiftS));
      if (chest) {
        const shown = visible(strip, chest);
        const y = chestScale(rangeOf(shown) ?? [0, 1], RAIL_HEIGHT, strip.height - 4);
        drawTrace(strip, shown, y, { colour: chestColour });
      }
      const axis = drawReference(slid, reference, trace);
      if (draggedS !== undefined) shade(strip, [instant(draggedS)], strip.theme.accent, 1);
      const trouble = fault ?? reference.fault;
      if (trouble) drawMessage(strip, trouble);
      return axis;
    },
    [reference, trace, fault, shiftS, chest, chestColour, draggedS],
  );

  const kind = entry.table
    ? marks
      ? `List of ${EVENT_NAMES[reference.vital]}s`
      : "Rates, bpm"
    : CHANNEL_KIND_TITLES[entry.kind];
  const head = (
    <>
      <button
        type="button"
        title={`${name}, from ${entry.source}`}
        aria-pressed={reference === active}
        onClick={() => change({ activeId: id })}
      >
        {name}
      </button>
      <small>
        {[!name.endsWith(kind) && kind, !entry.table && entry.unit, inverted && "flipped"].filter(Boolean).join(", ")}
      </small>
      {isPending(reference) && <small>Finding {EVENT_NAMES[reference.vital]}s…</small>}
    </>
  );
  return (
    <Track
      {...{ head, draw, grip }}
      name={`Reference ${name}`}
      className={reference === active ? "active" : ""}
      height={entry.table ? 56 : undefined}
      onPress={() => change({ activeId: id })}
      onDoubleClick={addOrDelete}
    />
  );
}
