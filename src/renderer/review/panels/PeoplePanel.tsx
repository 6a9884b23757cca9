import { type JSX, memo } from "react";
import { firstIndex } from "#core/dsp/spans.ts";
import { distanceM } from "#core/radar/radar.ts";
import { ofKind, positionsOf } from "#core/reference/annotations.ts";
import { linkPeople } from "#core/reference/links.ts";
import { truePositionAt } from "#core/reference/truth.ts";
import type { PersonOutline } from "#shared/review.ts";
import { numberText, positionText } from "#shared/text.ts";
import { SelectField } from "../../controls/fields.tsx";
import { Notice, PersonMark } from "../../controls/Notice.tsx";
import { RoomMap } from "../../plots/RoomMap.tsx";
import { attempt } from "../../shell/toasts.tsx";
import { linking } from "../model/edits.ts";
import { usePacedCall } from "../model/paced-call.ts";
import { useSession } from "../model/session.ts";
import { contains } from "../model/view.ts";
import { useViewing } from "../model/viewing.tsx";
import { momentText } from "../model/words.ts";

const LINK_TEXT = { hand: "linked by hand", position: "linked by position", "only-pair": "the only one there" };
/** Codes are trimmed, so none can be one of these. */
const [AUTOMATIC, NOBODY] = [" automatic", " nobody"];

export function PeoplePanel(): JSX.Element {
  const { trial, analysis, awaitsAnalysis, participants, annotations } = useSession();
  const { cursorS, change } = useViewing();
  const tape = (participant: string): void => {
    const timeS = positionsOf(participant, annotations).length > 0 ? cursorS : 0;
    change({ draft: { kind: "position", participant, timeS, rangeM: NaN, azimuthDeg: null } });
  };

  return (
    <>
      {!analysis && !awaitsAnalysis && <p className="muted">The people show here once the trial is analysed.</p>}
      {analysis?.localizer && <MapAt timeS={Math.round(cursorS)} />}
      {analysis?.people.map((person) => (
        <PersonLink key={person.id} person={person} />
      ))}
      {!awaitsAnalysis && trial.radars[0]?.radar && (
        <section className="taped">
          <h3>Taped positions</h3>
          {[...participants, ""].map((code) => {
            const theirs = positionsOf(code, annotations);
            return (
              <div key={code} className="row wrap">
                {code && <b className="truncate">{code}</b>}
                {theirs.map((position) => (
                  <button key={position.id} type="button" className="link" onClick={() => change({ draft: position })}>
                    {positionText(position)}
                    {position.timeS > 0 && ` from ${momentText(position.timeS, 0)}`}
                  </button>
                ))}
                <button type="button" className="link" onClick={() => tape(code)}>
                  {theirs.length > 0 ? "Moved…" : code ? "Set position…" : "Add a participant…"}
                </button>
              </div>
            );
          })}
        </section>
      )}
      {analysis?.warnings.map((text) => (
        <Notice key={text} tone="warning">
          {text}
        </Notice>
      ))}
    </>
  );
}

const MapAt = memo(function MapAt({ timeS }: { timeS: number }): JSX.Element {
  const { analysis, participants, annotations } = useSession();
  const { mapTimesS = [], people = [] } = analysis ?? {};
  const found = people.flatMap(({ id, position, track, present }) => {
    const now = track.findLast((each) => each.timeS <= timeS) ?? track.at(0) ?? position;
    const isThere = present.some(({ startS, endS }) => contains({ startS: startS - 1, endS: endS + 1 }, timeS));
    return now && isThere ? [{ id, position: now }] : [];
  });
  const taped = participants.flatMap((label) => {
    const position = truePositionAt(positionsOf(label, annotations), timeS);
    return position ? [{ label, position }] : [];
  });
  const index = Math.min(
    mapTimesS.length - 1,
    firstIndex(mapTimesS.length, (i) => mapTimesS[i] >= timeS),
  );
  const { data: map, isLoading } = usePacedCall(
    "roomMap",
    analysis && index >= 0 ? { analysisId: analysis.id, index } : null,
  );
  return <div className="room">{!isLoading && <RoomMap {...{ map, found, taped }} />}</div>;
});

const PersonLink = memo(function PersonLink({ person }: { person: PersonOutline }): JSX.Element {
  const { analysis, participants, annotations, links, save } = useSession();
  const { participant, by } = links.find(({ personId }) => personId === person.id)!;
  const choose = (choice: string): Promise<void> =>
    save((stored) => {
      const earlier = ofKind(stored, "link")
        .filter((link) =>
          linkPeople(analysis!.people, [], [link]).some((each) => each.personId === person.id && each.by),
        )
        .map(({ id }) => id);
      if (choice === AUTOMATIC) return { summary: `Unlink person ${person.id}`, remove: earlier };
      return linking(person, choice === NOBODY ? null : choice, earlier, stored);
    });
  const choiceOf = (code: string): { value: string; label: string } => {
    const tapedAt = positionsOf(code, annotations);
    const apartM = Math.min(
      ...tapedAt.map((place) => (person.position ? distanceM(person.position, place) : Infinity)),
    );
    return { value: code, label: Number.isFinite(apartM) ? `${code} (${numberText(100 * apartM, 0)} cm off)` : code };
  };
  const unlinked =
    by === "hand"
      ? [{ value: AUTOMATIC, label: "Link automatically" }]
      : by
        ? []
        : [{ value: AUTOMATIC, label: "Not linked" }];

  return (
    <div className="row person">
      <PersonMark id={person.id} />
      <span className="spacer">
        {person.position ? positionText(person.position) : "Chest signal"}
        {by && <small>{LINK_TEXT[by]}</small>}
      </span>
      {participants.length > 0 && (
        <SelectField
          label={`Person ${person.id} is`}
          hideLabel
          value={participant ?? (by ? NOBODY : AUTOMATIC)}
          choices={[...unlinked, ...participants.map(choiceOf), { value: NOBODY, label: "No participant" }]}
          onChange={(choice) => attempt(() => choose(choice))}
        />
      )}
    </div>
  );
});
