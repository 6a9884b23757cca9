import { sum } from "#core/dsp/statistics.ts";
import { damaged, FileFault } from "../file-fault.ts";

const MOST_MEMBERS = 10_000;

/** The wanted members of an NPZ or XLSX file, by name. Past `maxBytes` in all, none is unpacked. */
export async function unzip(path: string, wanted: RegExp, maxBytes: number): Promise<Map<string, Buffer>> {
  const { openZip } = await import("../zip.ts");
  await using zip = await openZip(path, MOST_MEMBERS).catch(refuse("its list of contents cannot be read"));
  const members = zip.members.filter(({ name }) => wanted.test(name));
  if (sum(members.map(({ bytes }) => bytes)) > maxBytes)
    throw new FileFault("unpacks to more than Chestwave reads at once. Split it, or save it as EDF.");
  const unpacked = new Map<string, Buffer>();
  for (const member of members)
    unpacked.set(member.name, await member.read().catch(refuse(`${member.name} in it cannot be unpacked`)));
  return unpacked;
}

const refuse = (detail: string) => (): never => {
  throw damaged(detail);
};
