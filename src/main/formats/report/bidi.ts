// Arabic and Hebrew within a line that runs left to right, by Unicode's bidirectional algorithm (UAX #9).
import bidiFactory from "bidi-js";

const bidi = bidiFactory();
const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}]/u;

/** Cuts runs of text where their direction changes, and gives them from left to right, as fontkit must have them. */
export function inDrawingOrder<Run extends { text: string }>(runs: Run[]): Run[] {
  const line = runs.map(({ text }) => text).join("");
  if (!RIGHT_TO_LEFT.test(line)) return runs;
  const embedding = bidi.getEmbeddingLevels(line, "ltr");
  const { levels } = embedding;
  const pieces: { run: Run; start: number; text: string }[] = [];
  let at = 0;
  for (const run of runs) {
    for (const character of run.text) {
      const last = pieces.at(-1);
      // PDFKit sets words from left to right, whatever their script, so each is a piece of its own.
      const goesOn = last?.run === run && levels[at] === levels[last.start] && character !== " " && last.text !== " ";
      if (goesOn) last.text += character;
      else pieces.push({ run, start: at, text: character });
      at += character.length;
    }
  }
  const order = bidi.getReorderedIndices(line, embedding);
  return pieces
    .sort((a, b) => order.indexOf(a.start) - order.indexOf(b.start))
    .map(({ run, start, text }) => ({ ...run, text: forFontkit(text, levels[start] % 2 === 1) }));
}

/** Fontkit mirrors nothing, and turns a piece round by its script alone: Arabic digits too, and punctuation never. */
function forFontkit(text: string, isRightToLeft: boolean): string {
  const characters = Array.from(text, (each) => (isRightToLeft && bidi.getMirroredCharacter(each)) || each);
  return (isRightToLeft === RIGHT_TO_LEFT.test(text) ? characters : characters.reverse()).join("");
}
