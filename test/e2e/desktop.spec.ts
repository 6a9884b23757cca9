import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, type Page, test } from "@playwright/test";
import { BUILD_DIR } from "#main/package.ts";
import { IPC_CHANNELS } from "#shared/bridge.ts";

// The built page and preload in Chromium, joined to the real desktop host. Only Electron itself is stood in for.

/** Runs in the page: what a sandboxed preload script is given. A dropped file's path is its folder and its name. */
function runPreload({ source, folder }) {
  const electron = {
    contextBridge: { exposeInMainWorld: (name, value) => (globalThis[name] = Object.freeze(value)) },
    ipcRenderer: {
      invoke: (...message) => globalThis.invokeMain(...structuredClone(message)),
      on: (_, listener) => (globalThis.hearMain = (event) => listener({}, event)),
    },
    webUtils: { getPathForFile: ({ name, size }) => (size > 0 ? folder + name : "") },
  };
  // oxlint-disable-next-line no-implied-eval -- Electron, too, wraps the script in a function.
  new Function("require", source)(() => electron);
}

async function drop(page: Page, name: string, content: string) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.content], file.name));
      return transfer;
    },
    { name, content },
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

test("over the desktop's bridge, a dropped file is imported, reviewed, and reported into a chosen file", async ({
  page,
}) => {
  const { clickMenu, startDesktop, state } = await import("../support/desktop.ts");
  const folder = test.info().outputPath("files") + "/";
  mkdirSync(folder, { recursive: true });
  const filePath = join(folder, "Mine.pdf");
  const desktop = await startDesktop({ userDir: folder, workspaceFlag: join(folder, "Lab"), answers: [{ filePath }] });
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));

  // Cloned as IPC clones, which refuses functions and drops classes.
  await page.exposeFunction("invokeMain", async (...message) => structuredClone(await desktop.invoke(...message)));
  desktop.window.webContents.send = (channel, event) =>
    channel === IPC_CHANNELS.event && page.evaluate((sent) => globalThis.hearMain?.(sent), event).catch(() => {});
  await page.addInitScript(runPreload, { source: readFileSync(join(BUILD_DIR, "preload/index.cjs"), "utf8"), folder });
  await page.route("**", async (route) => {
    const url = `app://chestwave${new URL(route.request().url()).pathname}`;
    const response: Response = await state.protocols.get("app")({ url });
    const body = Buffer.from(await response.arrayBuffer());
    await route.fulfill({ status: response.status, headers: Object.fromEntries(response.headers), body });
  });
  await page.goto("http://127.0.0.1/");
  await expect(page.getByRole("button", { name: "Import your files" })).toBeVisible();

  await drop(page, "attachment.csv", "");
  await expect(page.getByRole("alert")).toContainText("Save it to a folder first");
  const breath = (row: number) => Math.sin((2 * Math.PI * 0.25 * row) / 20).toFixed(4);
  const rows = Array.from({ length: 800 }, (_, row) => `${row / 20},${breath(row)},${breath(row)}`);
  writeFileSync(join(folder, "rest.csv"), ["time,phase,respiration", ...rows].join("\n"));
  await drop(page, "rest.csv", "on the disk");
  await page.getByRole("button", { name: "Import 1 trial" }).click();
  await expect(page.getByRole("row", { name: "Breathing" }).first()).toContainText("100%");

  clickMenu("Report");
  await page.getByRole("button", { name: "Export PDF" }).click();
  await page.getByRole("button", { name: "Show in folder" }).click();
  await expect.poll(() => state.shownInFolder).toEqual([filePath]);
  expect(readFileSync(filePath, "latin1")).toMatch(/^%PDF/);
  expect(errors).toEqual([]);
  await page.close();
  await desktop.quit();
});
