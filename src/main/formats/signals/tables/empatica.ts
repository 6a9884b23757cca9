import { readText, skimText } from "../../text.ts";
import type { SignalFormat } from "../signal-file.ts";
import { parseTable } from "./csv.ts";

const PREFACE = /^(1\d{9})\.0+\n([1-9]\d?)\.0+\n/;

/** A signal of the Empatica E4, such as BVP.csv or HR.csv: a Unix time and a rate stand above its one column. */
export const empatica: SignalFormat = {
  recognises: (head) => PREFACE.test(skimText(head.subarray(0, 256))),
  read(path) {
    const text = readText(path);
    const [preface, startS, rateHz] = PREFACE.exec(text)!;
    // The lines stay, emptied, so that a fault is named by its own line.
    const [{ values }] = parseTable(`\n\n${text.slice(preface.length)}`).columns;
    return {
      format: "Empatica E4 export",
      startedAtMs: 1000 * Number(startS),
      channels: [{ name: "", unit: "", kind: null, values, sampleRateHz: Number(rateHz) }],
    };
  },
};
