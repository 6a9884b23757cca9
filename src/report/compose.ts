import type { Block, ReportDocument, Table } from "./document.ts";
import { markedSimulated } from "./plots/key.ts";
import { isSimulated, type Report, shownVitals } from "./report.ts";
import { answerSection } from "./sections/answer.ts";
import { accountingSection, cohortSection } from "./sections/cohort.ts";
import { apneaSection, postureSection } from "./sections/events.ts";
import { localizationSection, localizersSection } from "./sections/localization.ts";
import { methodsSection } from "./sections/methods.ts";
import { plotsSection } from "./sections/plots.ts";
import { statisticsSection } from "./sections/statistics.ts";
import { summaryTable } from "./sections/summary.ts";
import { trialsSection } from "./sections/trials.ts";

const SECTIONS = [
  answerSection,
  plotsSection,
  statisticsSection,
  localizationSection,
  localizersSection,
  apneaSection,
  postureSection,
  cohortSection,
  accountingSection,
  trialsSection,
  methodsSection,
];

/** It holds no date, so the same study always gives the same document. */
export function composeDocument(report: Report): ReportDocument {
  const simulated = isSimulated(report);
  const counts = { table: 0, figure: 0 };
  const numbered = (block: Block): Block => {
    if (block.kind !== "table" && block.kind !== "figure") return block;
    return {
      ...block,
      caption: `${block.kind === "table" ? "Table" : "Figure"} ${++counts[block.kind]}. ${block.caption}`,
    };
  };
  const real = new Set(report.trials.flatMap((trial, t) => (trial.simulated ? [] : [`${t + 1}`])));
  const marked = (block: Block): Block => {
    if (block.kind !== "figure" || !simulated) return block;
    return real.has(/^trial-(\d+)/.exec(block.name)?.[1] ?? "")
      ? block
      : { ...block, drawing: markedSimulated(block.drawing) };
  };
  return {
    title: report.study,
    footer: `Chestwave ${report.version}. For research only; not a medical device.${simulated ? " Includes simulated data." : ""}`,
    blocks: SECTIONS.flatMap((section) => section(report))
      .map(marked)
      .map(numbered),
  };
}

export function summaryTables(report: Report): Table[] {
  const mark = isSimulated(report) ? " Includes simulated data." : "";
  return shownVitals(report)
    .map((vital) => summaryTable(report, vital))
    .map((table) => ({ ...table, caption: table.caption + mark }));
}
