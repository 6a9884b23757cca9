import type { App } from "../app.ts";

/** Ticks methods by their titles in the list that is open, and closes it. */
export async function chooseMethods(app: App, titles: string[], shot?: string) {
  const dialog = app.page.getByRole("dialog").last();
  for (const name of titles) await dialog.getByRole("checkbox", { name, exact: true }).check();
  if (shot) {
    await app.expectAccessible();
    await app.shoot(shot);
  }
  await dialog.getByRole("button", { name: "Choose", exact: true }).click();
}
