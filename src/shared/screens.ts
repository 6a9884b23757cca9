/** In the order of their tabs. The first is where the app opens. */
export const SCREEN_TITLES = {
  studies: "Studies",
  record: "Record",
  review: "Review",
  compare: "Compare",
  report: "Report",
  rigs: "Rigs",
  simulate: "Simulate",
};

export type ScreenName = keyof typeof SCREEN_TITLES;

/** On a Mac, Option with a digit types a sign, such as # or [. */
export const screenKeys = (index: number, isMac: boolean): string => `${isMac ? "Mod" : "Alt"}+${index + 1}`;

/** What the desktop menu asks of the page. */
export type MenuCommand = ScreenName | "import-files" | "import-folder" | "keys" | "about" | "copy-diagnostics";
