import { createStore } from "../shell/store.ts";

const TOKENS = [
  "page",
  "surface",
  "raised",
  "line",
  "text",
  "muted",
  "accent",
  "apnea",
  "good",
  "warning",
  "fault",
] as const;

/** The design tokens, for canvases, which cannot read CSS. */
export type Theme = Record<(typeof TOKENS)[number], string> & { font: string; dark: boolean };

const darkScheme = matchMedia("(prefers-color-scheme: dark)");
// One store for all canvases, set by the event alone: a render that read `matches` first could leave the others behind.
const isDark = createStore(darkScheme.matches);
darkScheme.addEventListener("change", ({ matches }) => isDark.set(matches));

/** Kept, for reading it makes the browser work out all styles. */
let theme: Theme | undefined;

export function useTheme(): Theme {
  return themeOf(isDark.use());
}

function themeOf(dark: boolean): Theme {
  if (theme?.dark === dark) return theme;
  const style = getComputedStyle(document.documentElement);
  const colours = Object.fromEntries(TOKENS.map((token) => [token, style.getPropertyValue(`--${token}`)]));
  return (theme = { ...colours, font: `11px ${style.getPropertyValue("--font")}`, dark } as Theme);
}
