import { ScanSearch } from "lucide-react";
import { type JSX, memo, useEffect, useState } from "react";
import { flushSync } from "react-dom";
import type { LiveView } from "#core/pipeline/live.ts";
import { linkPeople } from "#core/reference/links.ts";
import { type TapedParticipant, tapedPositions } from "#shared/recording.ts";
import { Button } from "../controls/Button.tsx";
import { Empty, Notice } from "../controls/Notice.tsx";
import { call } from "../host/api.ts";
import { RoomMap } from "../plots/RoomMap.tsx";
import { attempt } from "../shell/toasts.tsx";
import { type Card, PersonCard } from "./PersonCard.tsx";

const NO_PREVIEW_RETRY_MS = 200;
/** A faster radar is not drawn faster than this: the recording needs the processor more. */
const LEAST_VIEW_INTERVAL_MS = 25;

interface Props {
  participants: readonly TapedParticipant[];
  /** Its last picture must not pass for the present. */
  isRadarSilent: boolean;
}

/** The room as the radar sees it now, and a card for each person. The recorder's status alone does not redraw it. */
export const LivePanels = memo(Panels, (before, after) => JSON.stringify(before) === JSON.stringify(after));

function Panels({ participants, isRadarSilent }: Props): JSX.Element {
  const view = useLiveView();
  const taped = participants.flatMap(({ code, position }) => (position ? [{ label: code, position }] : []));
  const cards = cardsOf(view ?? { people: [], sensors: [] }, participants);
  return (
    <div className="live-panels" data-frames={view?.frames} data-arrived-at-ms={view?.arrivedAtMs}>
      <section className="panel room" aria-label="Room">
        <RoomMap map={isRadarSilent ? null : view?.map} found={view?.people} taped={taped} />
        {view?.warnings.map((text) => (
          <Notice key={text} tone="warning">
            {text}
          </Notice>
        ))}
        <div className="row">
          <small className="spacer">Colour is motion · × found · ○ taped</small>
          <Button tone="quiet" icon={ScanSearch} onClick={() => attempt(() => call("findPeopleAgain", {}))}>
            Look again
          </Button>
        </div>
      </section>
      <div className="person-cards">
        {cards.map((card) => (
          <PersonCard key={card.code ?? card.person?.id} {...card} settlingS={view?.settlingS ?? Infinity} />
        ))}
        {cards.length === 0 && (
          <Empty icon={ScanSearch} title="Nobody found yet">
            Aim the radar at the chest, and ask people to sit still. Finding them takes a few breaths.
          </Empty>
        )}
      </div>
    </div>
  );
}

/** Asks for the next view once the last has been drawn, so that a slow window shows the latest and queues nothing. */
function useLiveView(): LiveView | null {
  const [view, setView] = useState<LiveView | null>(null);
  useEffect(() => {
    const showing = new AbortController();
    attempt(async () => {
      while (!showing.signal.aborted) {
        const next = await call("nextLiveView", {});
        // At once, so that the animation frame below is the one that paints it, and not an empty one before.
        if (next) flushSync(() => setView(next));
        await Promise.all([
          new Promise(requestAnimationFrame),
          new Promise((resolve) => setTimeout(resolve, next ? LEAST_VIEW_INTERVAL_MS : NO_PREVIEW_RETRY_MS)),
        ]);
      }
    });
    return () => showing.abort();
  }, []);
  return view;
}

/** The participants first, in their order, then anyone else who was found. */
function cardsOf(
  { people, sensors }: Pick<LiveView, "people" | "sensors">,
  participants: readonly TapedParticipant[],
): Card[] {
  const links = linkPeople(
    people,
    participants.map(({ code }) => code),
    tapedPositions(participants),
  );
  const linkedTo = (code: string | null): LiveView["people"] => people.filter((_, i) => links[i].participant === code);
  return [
    ...participants.map(({ code, wears = code }) => ({
      code,
      person: linkedTo(code).at(0),
      sensors: sensors.filter(({ participant }) => participant === wears),
    })),
    ...linkedTo(null).map((person) => ({ code: null, person, sensors: [] })),
  ];
}
