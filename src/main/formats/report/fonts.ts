import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const { resolve } = createRequire(import.meta.url);

/** Arimo has Arial's widths, and the Latin, Greek, Cyrillic and Hebrew scripts. */
const FONT_PATHS = {
  regular: () => resolve("@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf"),
  bold: () => resolve("@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf"),
  arabic: () => resolve("@expo-google-fonts/noto-sans-arabic/400Regular/NotoSansArabic_400Regular.ttf"),
  devanagari: () => resolve("@expo-google-fonts/noto-sans-devanagari/400Regular/NotoSansDevanagari_400Regular.ttf"),
  thai: () => resolve("@expo-google-fonts/noto-sans-thai/400Regular/NotoSansThai_400Regular.ttf"),
  han: () => join(dirname(resolve("@embedpdf/fonts-sc")), "../fonts/NotoSansHans-Regular.otf"),
  hangul: () => resolve("@expo-google-fonts/nanum-gothic/400Regular/NanumGothic_400Regular.ttf"),
  emoji: () => resolve("@expo-google-fonts/noto-emoji/400Regular/NotoEmoji_400Regular.ttf"),
};

export type FontName = keyof typeof FONT_PATHS;

/** For what Arimo lacks, in the order in which they are tried. */
export const FALLBACK_FONTS = ["han", "hangul", "arabic", "devanagari", "thai", "emoji"] as const satisfies FontName[];

const loaded: Partial<Record<FontName, Buffer>> = {};

export function fontBytes(name: FontName): Buffer {
  return (loaded[name] ??= readFileSync(FONT_PATHS[name]()));
}
