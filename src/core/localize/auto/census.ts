import { clamp } from "../../dsp/statistics.ts";
import { distanceM } from "../../radar/radar.ts";
import { type Echo, groupByMotion, independence } from "../echo/ghosts.ts";
import type { CountEvidence, LocalizerOutput } from "../localizer.ts";
import type { History, Stretch } from "../space/history.ts";
import { BODY_M, inSeatingOrder, placeLabel } from "../space/peaks.ts";
import { type Sighting, sameSpot } from "./sightings.ts";
import { LONGEST_SHIFT_M, Track } from "./track.ts";

/** A place where something moves that is not a known person, and the evidence so far that it is a new one. */
interface Suspect {
  sighting: Sighting;
  score: number;
  /** The known person whose direct path this seems to be. */
  heir?: Track | undefined;
}

/** One look gives at most 2, so it takes two good ones. A place long known as a fan or a ghost takes five. */
const [ADMITTED, MOST_A_LOOK, MOST_DOUBT] = [3, 2, -6];
/** After this long, only someone in the very same place is taken to have come back. */
const LONGEST_SHIFT_S = 30;

/** Decides, look after look, which sightings are people and which person each one is. */
export class Census {
  readonly tracks: Track[] = [];
  readonly #history: History;
  readonly #output: LocalizerOutput;
  readonly #mostPeople: number;
  #suspects: Suspect[] = [];

  constructor(history: History, output: LocalizerOutput, mostPeople: number = Infinity) {
    this.#history = history;
    this.#output = output;
    this.#mostPeople = mostPeople;
  }

  /** Whether another look soon might settle something. */
  get undecided(): boolean {
    const room = this.tracks.filter(({ state }) => state === "here").length < this.#mostPeople;
    return (
      (room && this.#suspects.some(({ score }) => score > 0)) || this.tracks.some(({ state }) => state === "missing")
    );
  }

  /** Returns whether anyone was admitted. `hurried` is for a recording too short for a second look. */
  update(sightings: readonly Sighting[], stretch: Stretch, hurried: boolean): boolean {
    const present = this.tracks.filter(({ state }) => state === "here");
    const unclaimed = follow(present, sightings, stretch);
    const known = present.map((track) => ({ track, echo: track.echoIn(stretch) }));
    const direct = groupByMotion(unclaimed.filter(({ verdict }) => verdict === "breathing")).map(([first]) => first);
    const suspects = unclaimed.map((sighting): Suspect => {
      const rivals = direct.filter((other) => other.power > sighting.power);
      const { points, heir } = direct.includes(sighting) ? weigh(sighting, known, rivals) : { points: doubt(sighting) };
      const earlier = nearest(
        sighting,
        this.#suspects.filter((suspect) => sameSpot(suspect.sighting, sighting)),
      );
      return { sighting, heir, score: clamp((earlier?.score ?? 0) + points, MOST_DOUBT, ADMITTED) };
    });

    const proven = suspects
      .filter(({ score, sighting }) => (hurried ? score > 0 : score >= ADMITTED && sighting.current))
      .slice(0, Math.max(0, this.#mostPeople - present.length));
    const admitted = inSeatingOrder(proven, ({ sighting }) => sighting).filter(({ sighting, heir }) => {
      const track = heir ?? this.#trackFor(sighting);
      if (!track.canSee(stretch)) return false;
      const others = [...present.filter((other) => other !== track), ...proven].map((other) => other.sighting);
      track.see(
        sighting,
        others.filter((other) => other !== sighting),
        stretch,
      );
      return true;
    });

    // A suspect that goes unseen is forgotten by degrees.
    const unseen = this.#suspects
      .filter((old) => Math.abs(old.score) > 1 && !unclaimed.some((sighting) => sameSpot(sighting, old.sighting)))
      .map((old) => ({ ...old, score: old.score - Math.sign(old.score) }));
    this.#suspects = [...unseen, ...suspects.filter((suspect) => !admitted.includes(suspect))];
    return admitted.length > 0;
  }

  /** What each sighting of the last look was taken for. */
  evidence(sightings: readonly Sighting[], noise: number): CountEvidence {
    const bars = sightings.map((sighting) => {
      const accepted = this.tracks.some((track) => track.sighting === sighting);
      const what = accepted
        ? "person"
        : sighting.verdict === "breathing"
          ? "another's echo, or not yet sure"
          : sighting.verdict;
      return { label: `${placeLabel(sighting)}: ${what}`, value: 10 * Math.log10(sighting.power / noise), accepted };
    });
    return {
      title: "What moves, and what it was taken for",
      unit: "dB over the noise",
      threshold: null,
      bars: bars.slice(0, 16),
    };
  }

  /** Someone who has shifted or come back keeps their number. */
  #trackFor(sighting: Sighting): Track {
    const couldBe = (track: Track): boolean =>
      sameSpot(sighting, track.sighting) ||
      (track.lostWithin(LONGEST_SHIFT_S) && distanceM(sighting, track.sighting) < LONGEST_SHIFT_M);
    const former = nearest(
      sighting,
      this.tracks.filter((track) => track.state !== "here" && couldBe(track)),
    );
    if (former) return former;
    const track = new Track(this.tracks.length + 1, sighting, this.#history, this.#output);
    this.tracks.push(track);
    return track;
  }
}

/** Shows each person the sighting at their place, and returns the sightings that are nobody's. */
function follow(present: readonly Track[], sightings: readonly Sighting[], stretch: Stretch): Sighting[] {
  const owned = Map.groupBy(sightings, (sighting) =>
    nearest(
      sighting,
      present.filter((track) => sameSpot(sighting, track.sighting)),
    ),
  );
  for (const track of present) {
    // A far fainter echo at their place is a neighbour's, showing through as they go.
    const own = owned
      .get(track)
      ?.find(({ verdict, current, power }) => verdict === "breathing" && current && power > 0.1 * track.sighting.power);
    const others = present.filter((other) => other !== track).map((other) => other.sighting);
    if (own) track.see(own, others, stretch);
  }
  return owned.get(undefined) ?? [];
}

function nearest<T extends { sighting: Sighting }>(sighting: Sighting, candidates: readonly T[]): T | undefined {
  return candidates.toSorted((a, b) => distanceM(a.sighting, sighting) - distanceM(b.sighting, sighting))[0];
}

/** The logarithm of how clearly a sighting moves apart from everyone else. */
function weigh(
  sighting: Sighting,
  known: readonly { track: Track; echo: Echo }[],
  rivals: readonly Sighting[],
): { points: number; heir?: Track } {
  const kin = known
    .map(({ track, echo }) => ({ track, apart: independence(sighting, echo) }))
    .sort((a, b) => a.apart - b.apart)[0];
  if (kin && kin.apart < 0.25) {
    const { rangeM, power } = kin.track.sighting;
    if (sighting.rangeM < rangeM - BODY_M && sighting.power > 0.05 * power) return { points: 1, heir: kin.track };
  }
  const apart = Math.min(kin?.apart ?? Infinity, ...rivals.map((rival) => independence(sighting, rival)));
  return { points: clamp(Math.log2(apart), -1, MOST_A_LOOK) };
}

/** A blur or a large motion may be someone sitting down, and counts for nothing. */
function doubt({ verdict }: Sighting): number {
  return verdict === "vibration" ? -MOST_A_LOOK : verdict === "breathing" ? -1 : 0;
}
