/** The papers that our methods follow. */
export const CITATIONS = {
  ederEldar: "Eder and Eldar, Sparsity Based Non-Contact Vital Signs Monitoring of Multiple People Via FMCW Radar",
  eder: "Eder et al., Robust Phantom-Assisted Framework for Multi-Person Localization and Vital Signs Monitoring Using MIMO FMCW Radar",
  mercuri:
    "Mercuri et al., Enabling Robust Radar-Based Localization and Vital Signs Monitoring in Multipath Propagation Environments",
  vignoli:
    "Vignoli, Di Viesti and Vitetta, A Deterministic Method for Contactless Monitoring of Vital Signs Using Multiple FMCW Radars in the 24 GHz Band",
  alizadeh: "Alizadeh, Shaker and Safavi-Naeini, Remote Health Monitoring System for Bedbound Patients",
} as const;

const AUTHORS: Record<keyof typeof CITATIONS, string> = {
  ederEldar: "Eder and Eldar",
  eder: "Eder et al.",
  mercuri: "Mercuri et al.",
  vignoli: "Vignoli et al.",
  alizadeh: "Alizadeh et al.",
};

/** Whose a method is, in brief, from its citation. */
export function authorsOf(citation: string | null): string {
  if (citation === null) return "Chestwave";
  const paper = Object.entries(CITATIONS).find(([, text]) => citation.endsWith(text));
  return paper ? AUTHORS[paper[0] as keyof typeof CITATIONS] : citation;
}
