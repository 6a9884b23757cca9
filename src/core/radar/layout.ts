import type { Board } from "./boards.ts";
import { channelsOf, chirpsPerFrame, chirpWords, slotMasks, type Profile } from "./profile.ts";

export type IqOrder = "iq" | "qi";

/** All that fixes where a sample lies in the capture card's stream (TI, "Mmwave Radar Device ADC Raw Data Capture"). */
export interface Layout {
  profile: Profile;
  board: Board;
  iqOrder: IqOrder;
  /** TI's recorder can undo the lanes' shuffle, which leaves each I beside its Q. */
  paired?: boolean;
  /** The lanes that carry the receivers, where four lanes carry fewer. By default each has the lane of its number. */
  rxLanes?: number[];
  /** The words before a chirp's samples, and the words from one chirp to the next, where chirps have HSI headers. */
  record?: { headerWords: number; words: number };
}

export function recordWords({ profile, board, record }: Layout): number {
  return record?.words ?? chirpWords(profile, board.lanes);
}

export function rawFrameBytes(layout: Layout): number {
  return 2 * recordWords(layout) * chirpsPerFrame(layout.profile);
}

/** Two lanes send words in turn, so the middle two of every four change places. This undoes itself. */
export function twoLaneShuffle(word: number): number {
  return (word & ~3) | ((word & 1) << 1) | ((word & 2) >> 1);
}

/** For each value of one slot's part of a frame, [receiver][sample][re, im], its word in a chirp; −1 if it has none. */
export function wordPlaces(layout: Layout): Int32Array {
  const { profile, board, iqOrder, paired, record } = layout;
  const { samples, complex } = profile;
  const lanes = layout.rxLanes ?? channelsOf(profile.rxMask);
  const shuffledWords = chirpWords(profile, board.lanes) & ~3;
  const wordOf = (receiver: number, sample: number, part: number): number => {
    if (board.lanes === 4) {
      if (!complex) return 4 * sample + lanes[receiver];
      return 8 * sample + (paired ? 2 * lanes[receiver] + part : 4 * part + lanes[receiver]);
    }
    if (!complex) return receiver * samples + sample;
    const word = 2 * (receiver * samples + sample) + part;
    return paired || word >= shuffledWords ? word : twoLaneShuffle(word);
  };
  return new Int32Array(2 * lanes.length * samples).map((_, value) => {
    const imaginary = value & 1;
    if (imaginary && !complex) return -1;
    const part = iqOrder === "iq" ? imaginary : 1 - imaginary;
    return (record?.headerWords ?? 0) + wordOf(Math.floor(value / (2 * samples)), (value >> 1) % samples, part);
  });
}

/** The slot of each chirp of a loop. */
export function slotOfChirps(profile: Profile): number[] {
  const slots = slotMasks(profile);
  return profile.txMasks.map((mask) => slots.indexOf(mask));
}

/** The sign of each enabled receiver. */
export function receiverSigns({ profile, board }: Pick<Layout, "profile" | "board">): number[] {
  return channelsOf(profile.rxMask).map((channel) => board.rxSigns[channel]);
}

export function describeLayout({ profile, board, iqOrder, paired, record }: Layout): string {
  const order = iqOrder === "iq" ? "I first" : "Q first";
  return [
    board.lanes === 4 ? "four lanes" : "two lanes",
    `${profile.bits}-bit ${profile.complex ? `complex, ${order}` : "real"}`,
    ...(paired ? ["reordered into pairs"] : []),
    ...(record ? ["HSI headers"] : []),
  ].join(", ");
}
