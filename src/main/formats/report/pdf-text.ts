import { create, type Font } from "fontkit";
import { printable } from "#report/format.ts";
import { inDrawingOrder } from "./bidi.ts";
import { FALLBACK_FONTS, fontBytes, type FontName } from "./fonts.ts";

export interface TextStyle {
  size: number;
  fill: string;
  bold?: boolean | undefined;
}

interface Run {
  font: FontName;
  text: string;
}

/** After a space, unless that would part a number from its unit. */
const BREAK = /(?<= )(?!(?<=\d )(?:s|min|h|c?m|bpm|breaths|G?Hz|dB|×)(?![\p{L}\d]))/u;
const VARIATION_SELECTORS = /[\uFE00-\uFE0F]/g;

/** Measures, wraps and draws text in whichever font has each character. PDFKit uses one font at a time. */
export class Typesetter {
  readonly #pdf: PDFKit.PDFDocument;
  readonly #faces = new Map<FontName, Font>();

  constructor(pdf: PDFKit.PDFDocument) {
    this.#pdf = pdf;
  }

  width(text: string, style: TextStyle): number {
    return this.#runs(text, style).reduce((total, run) => total + this.#use(run, style).widthOfString(run.text), 0);
  }

  draw(text: string, x: number, baseline: number, style: TextStyle): void {
    let left = x;
    for (const run of this.#runs(text, style)) {
      this.#use(run, style)
        .fillColor(style.fill)
        .text(run.text, left, baseline, { lineBreak: false, baseline: "alphabetic" });
      left += this.#pdf.widthOfString(run.text);
    }
  }

  /** Breaks at spaces, and inside a word only if it is wider than a line. */
  wrap(text: string, width: number, style: TextStyle): string[] {
    const fits = (line: string): boolean => this.width(line.trimEnd(), style) <= width + 0.01;
    if (fits(text)) return [text];
    const lines = [""];
    for (const word of text.split(BREAK)) {
      for (const piece of fits(word) ? [word] : word) {
        if (fits(lines[lines.length - 1] + piece)) lines[lines.length - 1] += piece;
        else lines.push(piece);
      }
    }
    return lines.map((line) => line.trimEnd());
  }

  /** A character that no font has is written as its code, which says more than an empty box. */
  #runs(text: string, { bold }: TextStyle): Run[] {
    const usual = bold ? "bold" : "regular";
    const runs: Run[] = [];
    for (const character of printable(text).normalize().replaceAll(VARIATION_SELECTORS, "")) {
      const code = character.codePointAt(0)!;
      // A joiner stays with the emoji before it, so that the font can make one picture of several.
      const fonts =
        character === "\u200D" && runs.at(-1)?.font === "emoji"
          ? (["emoji"] as const)
          : ([usual, ...FALLBACK_FONTS] as const);
      const font = fonts.find((name) => this.#face(name).hasGlyphForCodePoint(code));
      const run: Run = font
        ? { font, text: character }
        : { font: usual, text: `[U+${code.toString(16).toUpperCase()}]` };
      if (runs.at(-1)?.font === run.font) runs[runs.length - 1].text += run.text;
      else runs.push(run);
    }
    return inDrawingOrder(runs);
  }

  #face(name: FontName): Font {
    if (!this.#faces.has(name)) {
      this.#pdf.registerFont(name, fontBytes(name));
      this.#faces.set(name, create(fontBytes(name)) as Font);
    }
    return this.#faces.get(name)!;
  }

  #use({ font }: Run, { size }: TextStyle): PDFKit.PDFDocument {
    return this.#pdf.font(font).fontSize(size);
  }
}
