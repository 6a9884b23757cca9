import { type JSX, useCallback, useMemo } from "react";
import { overlapping } from "#core/dsp/spans.ts";
import type { Span } from "#core/signal.ts";
import { personColour } from "#report/palette.ts";
import type { PersonOutline } from "#shared/review.ts";
import { useSession } from "../model/session.ts";
import { useViewing } from "../model/viewing.tsx";
import { caption, chestScale, drawMessage, drawTrace, rangeOf, shade, type Strip, visible } from "./drawing.ts";
import { useChestTrace } from "./traces.ts";
import { Track } from "./Track.tsx";
import { negated, type ValueAxis } from "./value-axis.ts";

export function ChestTrack(): JSX.Element {
  const { analysis, awaitsAnalysis, subject } = useSession();
  const { view, hideRates } = useViewing();
  const trace = useChestTrace(view);
  const { person, participant } = subject;
  const events = useMemo(() => (person && !hideRates ? eventsOf(person) : []), [person, hideRates]);

  const draw = useCallback(
    (strip: Strip): ValueAxis | void => {
      const { theme, height } = strip;
      if (awaitsAnalysis) return;
      if (!analysis) return drawMessage(strip, "The chest's motion shows once the trial is analysed.");
      if (!person)
        return drawMessage(strip, participant ? `No found person is linked to ${participant}.` : "Nobody was found.");
      shade(strip, analysis.lost, theme.fault, 0.15);
      for (const span of analysis.lost) caption(strip, span, "Data lost", height / 2, theme.fault);
      shade(strip, events, personColour(person.id), 0.25, 0, 14);
      events.forEach((event, i) => {
        const room = { startS: event.startS, endS: events[i + 1]?.startS ?? Infinity };
        if (event.endS > strip.view.startS) caption(strip, room, event.text, 7.5, theme.text);
      });
      if (!trace) return;
      const shown = visible(strip, trace);
      const range = rangeOf(shown);
      // After a jump the trace is still that of the last view, which says nothing of who is here.
      if (!range)
        return overlapping(person.present, strip.view).length > 0 ? undefined : drawMessage(strip, "Nobody there");
      const y = chestScale(range, events.length > 0 ? 17 : 8, height - 6);
      drawTrace(strip, shown, y, { colour: personColour(person.id), width: 1.5 });
      return negated({ range, y });
    },
    [analysis, awaitsAnalysis, person, participant, events, trace],
  );
  const head = (
    <>
      <b>Chest</b>
      <small>Towards the radar{person && `, ${person.chestUnit}`}</small>
    </>
  );
  return <Track name="Chest motion by radar" head={head} draw={draw} />;
}

/** The apneas and movements that the estimator found, in time order. */
function eventsOf({ rates }: PersonOutline): (Span & { text: string })[] {
  const { apneas = [], motion = [] } = rates ?? {};
  return [
    ...apneas.map((span) => ({ ...span, text: "Radar: apnea" })),
    ...motion.map((span) => ({ ...span, text: "Radar: motion" })),
  ].sort((a, b) => a.startS - b.startS);
}
