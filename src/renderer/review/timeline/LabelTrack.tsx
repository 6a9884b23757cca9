import { type JSX, useCallback, useMemo, useState } from "react";
import type { Span } from "#core/signal.ts";
import { replacing } from "../model/edits.ts";
import { useSession } from "../model/session.ts";
import { contains, spanBetween } from "../model/view.ts";
import { useViewing } from "../model/viewing.tsx";
import { drawMessage, type Strip } from "./drawing.ts";
import { drawMoments, drawSpans, inLanes, LANE_PX } from "./label-drawing.ts";
import { type Grip, type Point, Track } from "./Track.tsx";

const GRIP_PX = 5;

/** Spans in as few lanes as keep them apart, and under them a lane of markers, notes and spot readings. */
export function LabelTrack(): JSX.Element {
  const { spans, moments, save } = useSession();
  const { pickedId, change } = useViewing();
  const [resized, setResized] = useState<Span & { id: number }>();
  const placed = useMemo(() => inLanes(spans), [spans]);
  const momentLane = placed.reduce((lanes, { lane }) => Math.max(lanes, lane + 1), 1);

  const hitAt = ({ timeS, y, secondsPerPixel }: Point) => {
    const [lane, reachS] = [Math.floor((y - 2) / LANE_PX), GRIP_PX * secondsPerPixel];
    if (lane >= momentLane) return moments.findLast((each) => Math.abs(each.timeS - timeS) <= 2 * reachS);
    const reaches = ({ startS, endS }: Span): boolean =>
      contains({ startS: startS - reachS, endS: endS + reachS }, timeS);
    return placed.findLast((each) => each.lane === lane && reaches(each.span))?.span;
  };
  const grip = (from: Point): Grip | undefined => {
    const hit = hitAt(from);
    if (!hit) return undefined;
    const click = (): void =>
      change({ pickedId: hit.id, selection: null, cursorS: hit.kind === "span" ? from.timeS : hit.timeS });
    if (hit.kind !== "span") return { cursor: "pointer", click };
    const [nearS, farS] = [hit.startS, hit.endS].sort((a, b) => Math.abs(a - from.timeS) - Math.abs(b - from.timeS));
    if (Math.abs(nearS - from.timeS) > GRIP_PX * from.secondsPerPixel) return { cursor: "pointer", click };
    return {
      cursor: "col-resize",
      click,
      drag: ({ timeS }) => setResized({ id: hit.id, ...spanBetween(farS, timeS) }),
      drop: ({ timeS }) =>
        save(replacing(hit, { ...hit, ...spanBetween(farS, timeS) })).finally(() => setResized(undefined)),
    };
  };

  const draw = useCallback(
    (strip: Strip): void => {
      if (placed.length + moments.length === 0) drawMessage(strip, "Drag here to select a span, then give it a label.");
      drawSpans(strip, placed, pickedId, resized);
      drawMoments(strip, moments, momentLane, pickedId);
    },
    [placed, moments, momentLane, pickedId, resized],
  );

  return (
    <Track
      {...{ draw, grip }}
      name="Labels"
      head={<b>Labels</b>}
      height={5 + (momentLane + 1) * LANE_PX}
      selects
      onDoubleClick={(point) => change({ draft: hitAt(point) ?? null })}
    />
  );
}
