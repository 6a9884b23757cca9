import { ARCHIVE_EXTENSION, type ExportFormat, type Written } from "#shared/keeping.ts";
import type { Trial } from "#shared/trial.ts";
import type { MenuItem } from "../controls/Menu.tsx";
import { call } from "../host/api.ts";
import { navigate } from "../shell/route.ts";
import { saveFile } from "../shell/saving.ts";
import { showToast } from "../shell/toasts.tsx";

async function save(name: string, write: (path: string) => Promise<Written>): Promise<void> {
  await saveFile(name, async (path) => {
    const { warnings } = await write(path);
    if (warnings.length > 0) showToast({ text: warnings.join(" ") });
  });
}

/** The ways in which one trial can be exported, with its latest analysis. */
export function trialExports({ id: trialId, name, raw, state }: Trial): MenuItem[] {
  const item = (label: string, hint: string, format: ExportFormat, withSignals: boolean = true): MenuItem => ({
    label,
    hint,
    disabled: state === "recording" || (format === "zip" && !raw),
    run: () => save(`${name}.${format}`, (path) => call("exportTrial", { trialId, format, path, withSignals })),
  });
  return [
    item("CSV", "Signals, rates, beats and annotations in one table", "csv"),
    item("CSV without signals", "Small enough for a spreadsheet", "csv", false),
    item("EDF+", "For EDFbrowser and sleep software", "edf"),
    item("MAT", "For MATLAB", "mat"),
    item("NPZ", "For NumPy", "npz"),
    item("JSON", "Everything, with each annotation's fields", "json"),
    // Zipped, as a capture is three files and the user has named one.
    item("Raw samples", raw ? "A DCA1000 capture with its profile, zipped" : "This trial kept none", "zip"),
  ];
}

export function studyExports(study: string): MenuItem[] {
  return [
    {
      label: "Study archive",
      hint: "One file that opens whole on another computer",
      run: () => save(study + ARCHIVE_EXTENSION, (path) => call("archiveStudy", { study, path })),
    },
    {
      label: "Report…",
      hint: "PDF, HTML, Excel and plots",
      run: () => navigate({ screen: "report", study }),
    },
  ];
}
