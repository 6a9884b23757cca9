import { twoLaneShuffle, type Layout } from "#core/radar/layout.ts";
import type { ByteSource } from "../byte-source.ts";

const MARK = [0x0adc, 0x0cda, 0x0adc, 0x0cda];
const RECORD_ALIGNMENT_BYTES = 16;
/** The fields that are read lie within these. */
const HEADER_WORDS = 16;
/** Several of the longest chirps, as the first header may have been lost. */
const SEARCHED_BYTES = 2 ** 17;

/** Looks for the HSI header that firmware can put before every chirp. Its mark also shows whether words were reordered. */
export function findHsiHeader(source: ByteSource): Required<Pick<Layout, "paired" | "record">> | undefined {
  const first = source.start - (source.start % RECORD_ALIGNMENT_BYTES);
  const words = new Uint16Array(Math.min(512, (source.length - first) >> 1));
  for (let offset = first; offset < Math.min(source.length, first + SEARCHED_BYTES); offset += 1024) {
    if (!source.read(offset, new Uint8Array(words.buffer)) || !words.includes(MARK[0])) continue;
    for (let at = 0; at + HEADER_WORDS <= words.length; at += RECORD_ALIGNMENT_BYTES / 2) {
      if (words[at] !== MARK[0]) continue;
      for (const paired of [true, false]) {
        const word = (index: number) => words[at + (paired ? index : twoLaneShuffle(index))];
        if (!MARK.every((mark, index) => word(index) === mark)) continue;
        return { paired, record: { headerWords: word(9), words: (16 + word(4) + 4096 * word(5)) >> 1 } };
      }
    }
  }
  return undefined;
}
