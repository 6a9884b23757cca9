import { expect, test } from "vitest";
import { z } from "zod";
import { readSettingsFile } from "#main/formats/json.ts";
import { scratchFile } from "../../support/files.ts";

test("a number in quotes is a number where one is wanted, and stays text elsewhere", () => {
  const schema = z.object({ rangeM: z.number(), seed: z.int().optional(), participant: z.string() });
  const path = scratchFile("a.json", '{ "rangeM": "1.5", "seed": "7", "participant": "007" }');
  expect(readSettingsFile(path, schema, 1000)).toEqual({ rangeM: 1.5, seed: 7, participant: "007" });
});
