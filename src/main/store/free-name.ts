/** The name itself if it is not taken, else the first of "name (2)", "name (3)"… that is not. */
export function freeName(name: string, taken: readonly string[]): string {
  let free = name;
  for (let number = 2; taken.includes(free); number++) free = `${name.slice(0, 190)} (${number})`;
  return free;
}
