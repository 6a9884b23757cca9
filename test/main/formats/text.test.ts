import { join } from "node:path";
import { expect, test } from "vitest";
import { likeliestEncoding } from "#main/formats/code-page.ts";
import { decodeText, readText } from "#main/formats/text.ts";
import { scratchFile } from "../../support/files.ts";
import { scratchDir } from "../../support/scratch.ts";

const TEXT = "Größe (µV);Zeit\n1;2\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a byte order mark", Buffer.from(`\uFEFF${TEXT}`)],
  ["UTF-16 with a byte order mark", utf16(`\uFEFF${TEXT}`)],
  ["UTF-16 without one", utf16(TEXT)],
  ["big-endian UTF-16", utf16(TEXT).swap16()],
  ["Windows-1252", Buffer.from(TEXT, "latin1")],
  ["Windows line ends", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["Windows line ends that were converted twice", Buffer.from(TEXT.replaceAll("\n", "\r\r\n"))],
  ["old Mac line ends", Buffer.from(TEXT.replaceAll("\n", "\r"))],
  ["zeros at the end", Buffer.from(`${TEXT}\0\0\0`)],
])("text saved with %s reads the same", (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

test.each([
  ["心率,1", "d0c4c2ca2c31"],
  ["Пульс,1", "cff3ebfcf12c31"],
  ["心拍数,1", "9053948f90942c31"],
  ["Вдох,1", "c2e4eef52c31"],
  ["심박수 기록", "bdc9b9dabcf620b1e2b7cf"],
  ["5 €", "352080"],
  ["é à 20 °C ±1", "e920e020323020b04320b131"],
  ["t;ЧД", "743bd7c4"],
  ["ЭКГ", "ddcac3"],
  ["сон", "f1eeed"],
  ["심박", "bdc9b9da"],
  ["휴식", "c8debdc4"],
  ["벨트 빠짐", "baa7c6ae20bafcc1fc"],
  ["вдох и сон", "e2e4eef520e820f1eeed"],
  ["时间", "cab1bce4"],
  ["休息", "d0ddcfa2"],
  ["t (秒)", "742028c3eb29"],
])("%s is read from its Windows code page", (text, hex) => {
  expect(decodeText(Buffer.from(hex, "hex"))).toBe(text);
});

test("bytes that spell no known word are read in the computer's own code page", () => {
  const bytes = Buffer.from("c8c4c0cc", "hex");
  expect(["zh-CN", "ko-KR", "ru-RU"].map((locale) => likeliestEncoding(bytes, locale))).toEqual([
    "gbk",
    "euc-kr",
    "windows-1251",
  ]);
  expect(likeliestEncoding(Buffer.from("Müller, µV", "latin1"), "zh-CN")).toBe("windows-1252");
});

test("a file that is missing, empty, binary or too large is refused by name", () => {
  expect(() => readText(join(scratchDir(), "gone.txt"))).toThrow(/gone\.txt does not exist/);
  expect(() => readText(scratchDir())).toThrow(/is a folder/);
  expect(() => readText(scratchFile("blank.txt", " \r\n"))).toThrow(/blank\.txt is empty/);
  expect(() => readText(scratchFile("noise.txt", Buffer.from([1, 2, 3, 200, 5])))).toThrow(/not a text file/);
  expect(() => readText(scratchFile("big.txt", "1".repeat(2 ** 20 + 1)), 2 ** 20)).toThrow(/over the limit of 1 MiB/);
});

test("one stray byte does not spoil the rest of a UTF-8 text", () => {
  expect(decodeText(Buffer.concat([Buffer.from("Müller 试验 "), Buffer.of(0xe9), Buffer.from(" x")]))).toBe(
    "Müller 试验 \uFFFD x",
  );
});
