import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { expect, onTestFinished, test, vi } from "vitest";
import { BUILD_DIR } from "#main/package.ts";
import { IPC_CHANNELS } from "#shared/bridge.ts";
import { cliJson } from "../../support/cli.ts";
import { app, clickMenu, startDesktop, state } from "../../support/desktop.ts";
import { scratchDir } from "../../support/scratch.ts";

const [RETRY, CHOOSE] = [{ response: 0 }, { response: 1 }];
const PATIENCE = { timeout: 30_000 };
const isBuilt = existsSync(join(BUILD_DIR, "preload/index.cjs"));

async function start({ userDir = scratchDir(), workspaceFlag = scratchDir(), answers = [] } = {}) {
  vi.stubEnv("XDG_CONFIG_HOME", userDir);
  const desktop = await startDesktop({ userDir, workspaceFlag, answers });
  onTestFinished(desktop.quit);
  return desktop;
}

/** The last thing that choosing a workspace does. A test that ended sooner would leave it to disturb the next. */
const expectRemembered = (userDir, workspaceDir) =>
  expect
    .poll(() => readFileSync(join(userDir, "Chestwave", "last-workspace.txt"), "utf8"), PATIENCE)
    .toBe(workspaceDir);

function isPrevented(emitter, name, details = {}) {
  let prevented = false;
  emitter.emit(name, { ...details, preventDefault: () => (prevented = true) });
  return prevented;
}

test("the window is isolated and sandboxed, goes nowhere else, opens nothing and is granted no device", async () => {
  const { window } = await start();
  expect(window.options.webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    // A scheme is served to one session only, and one without "persist:" keeps nothing on the disk.
    partition: state.protocols.get("app").partition,
  });
  expect(window.options.webPreferences.partition).toMatch(/^(?!persist:)./);
  const goesTo = (url) => !isPrevented(window.webContents, "will-navigate", { url });
  expect(
    ["https://elsewhere.example/", "file:///etc/hosts", "app://other/", "app://chestwave/#/record"].map(goesTo),
  ).toEqual([false, false, false, true]);
  expect(window.webContents.openHandler()).toEqual({ action: "deny" });
  expect(await new Promise((answer) => state.permissions({}, "media", answer))).toBe(false);
});

test("only the app's own page is heard, and its calls go through the gateway", async () => {
  const { window, invoke } = await start();
  expect(await invoke(IPC_CHANNELS.call, "listTrials", {})).toEqual({ ok: true, value: [] });
  expect(await invoke(IPC_CHANNELS.call, "getTrial", { trialId: 7 })).toMatchObject({ ok: false });
  for (const senderFrame of [null, { url: "app://chestwave/" }]) {
    expect(() => state.handlers.get(IPC_CHANNELS.call)({ senderFrame }, "listTrials", {})).toThrow(
      "not the app's page",
    );
  }
  window.webContents.mainFrame.url = "https://elsewhere.example/";
  expect(() => invoke(IPC_CHANNELS.call, "listTrials", {})).toThrow("not the app's page");
});

test("the save dialog asks before it replaces a file, and a cancelled one gives no path", async () => {
  const { invoke } = await start({ answers: [{ canceled: true, filePath: "" }] });
  expect(await invoke(IPC_CHANNELS.chooseSavePath, "Pilot.pdf")).toBeNull();
  expect(state.asked[0]).toMatchObject({
    properties: expect.arrayContaining(["showOverwriteConfirmation"]),
    filters: [{ extensions: ["pdf"] }],
  });
});

test("a recording keeps the computer awake, outlasts a crashed page, and is saved if the user does quit", async () => {
  const workspaceFlag = scratchDir();
  const { window, call, exited } = await start({ workspaceFlag, answers: [{ response: 0 }, { response: 1 }] });
  expect(isPrevented(window, "close")).toBe(false);
  await call("connectRig", { rig: "Demo rig" });
  await call("startTrial", { study: "Pilot" });
  expect(state.sleepBlockers.size).toBe(1);

  window.webContents.emit("render-process-gone", {}, { reason: "crashed" });
  await expect.poll(() => window.webContents.mainFrame.url).toMatch(/#\/record$/);
  expect(isPrevented(window, "close")).toBe(true);
  await expect.poll(async () => (await call("recorderStatus")).trial.bytesWritten, PATIENCE).toBeGreaterThan(0);
  expect(window.isDestroyed()).toBe(false);

  expect(isPrevented(window, "close")).toBe(true);
  await exited;
  expect(state.sleepBlockers.size).toBe(0);
  expect(await cliJson("trials", "--workspace", workspaceFlag)).toMatchObject([{ state: "complete" }]);
});

test("quitting during long work asks first, names the work, and leaves nothing half made", async () => {
  const workspaceFlag = scratchDir();
  const { window, call, exited } = await start({ workspaceFlag, answers: [{ response: 1 }] });
  void call("simulateTrial", { study: "Pilot", name: "Night", scene: { durationS: 3600, people: [{ rangeM: 1 }] } });
  await expect.poll(async () => (await call("listTasks"))[0]?.progress, PATIENCE).toBeGreaterThan(0);

  expect(isPrevented(window, "close")).toBe(true);
  expect(state.asked[0].message).toMatch(/Night.* is under way/);
  await exited;
  expect(readdirSync(join(workspaceFlag, "incoming"))).toEqual([]);
  expect(await cliJson("trials", "--workspace", workspaceFlag)).toEqual([]);
});

test("a workspace that was chosen from the menu is opened again at the next start", async () => {
  const [userDir, chosen] = [scratchDir(), scratchDir()];
  const first = await start({ userDir, answers: [{ filePaths: [chosen] }] });
  clickMenu("Open Another Workspace…");
  await expectRemembered(userDir, chosen);
  await first.quit();
  expect((await (await start({ userDir, workspaceFlag: "" })).call("appInfo")).workspaceDir).toBe(chosen);
});

test("a remembered workspace that is gone is not made afresh: the user is asked until one opens", async () => {
  const [userDir, chosen] = [scratchDir(), scratchDir()];
  mkdirSync(join(userDir, "Chestwave"));
  writeFileSync(join(userDir, "Chestwave", "last-workspace.txt"), join(userDir, "unplugged"));
  const { call } = await start({
    userDir,
    workspaceFlag: "",
    answers: [RETRY, CHOOSE, { filePaths: [] }, CHOOSE, { filePaths: [chosen] }],
  });
  expect(state.asked[0].detail).toMatch(/unplugged is gone/);
  expect(existsSync(join(userDir, "unplugged"))).toBe(false);
  await expectRemembered(userDir, chosen);
  expect((await call("appInfo")).workspaceDir).toBe(chosen);
});

test("a folder of other files becomes a workspace only if the user says so", async () => {
  const [userDir, documents] = [scratchDir(), scratchDir()];
  writeFileSync(join(documents, "thesis.docx"), "");
  const picked = { filePaths: [documents] };
  const { call } = await start({ userDir, answers: [picked, { response: 0 }, picked, { response: 1 }] });
  clickMenu("Open Another Workspace…");
  await expect.poll(() => state.asked.at(1)?.message, PATIENCE).toMatch(/not a workspace/);
  expect(readdirSync(documents)).toEqual(["thesis.docx"]);

  clickMenu("Open Another Workspace…");
  await expectRemembered(userDir, documents);
  expect((await call("appInfo")).workspaceDir).toBe(documents);
});

test("a second start that names a workspace opens it in the first one's window", async () => {
  const { window, call } = await start();
  const askedDir = scratchDir();
  for (const data of [null, { askedDir: "" }, { askedDir }, { askedDir }])
    app.emit("second-instance", {}, [], "", data);
  await expect.poll(() => window.webContents.sent, PATIENCE).toContainEqual({ name: "changed", payload: "documents" });
  expect((await call("appInfo")).workspaceDir).toBe(askedDir);
});

test("a file dialog begins where the last one ended, and only a saved file is shown in its folder", async () => {
  const [data, reports] = [scratchDir(), scratchDir()];
  const saved = join(reports, "Pilot.pdf");
  const answers = [{ filePaths: [join(data, "a.bin")] }, { filePath: saved }, { filePaths: [] }, { canceled: true }];
  const { invoke } = await start({ answers });
  for (const name of ["Pilot.pdf", "Main.pdf"]) {
    await invoke(IPC_CHANNELS.choosePaths, "files");
    await invoke(IPC_CHANNELS.chooseSavePath, name);
  }
  expect(state.asked.slice(2)).toMatchObject([{ defaultPath: data }, { defaultPath: join(reports, "Main.pdf") }]);
  for (const path of [data, saved]) await invoke(IPC_CHANNELS.showInFolder, path);
  expect(state.shownInFolder).toEqual([saved]);
});

test("a field has a menu to paste from, and the spell checker has no dictionary to fetch", async () => {
  const { window } = await start();
  for (const isEditable of [false, true])
    window.webContents.emit("context-menu", {}, { isEditable, selectionText: "" });
  expect(state.popups).toEqual([expect.arrayContaining([{ role: "paste" }])]);

  const session = { setSpellCheckerLanguages: vi.fn(), setSpellCheckerEnabled() {} };
  app.emit("session-created", session);
  expect(session.setSpellCheckerLanguages).toHaveBeenCalledWith([]);
});

test("the menu reaches the page, and the log tells of a failure but not of whom it concerned", async () => {
  const userDir = scratchDir();
  const { window, call } = await start({ userDir });
  clickMenu("Record");
  expect(window.webContents.sent).toContainEqual({ name: "menu", payload: "record" });

  await call("updateStudy", { study: "Jane's\n    at secret.ts:1:1", name: "P07" });
  for (const text of [await call("diagnostics"), readFileSync(join(userDir, "chestwave.log"), "utf8")]) {
    expect(text).toMatch(/updateStudy: UserError at studies\.ts:\d+/);
    expect(text).not.toMatch(/Jane|secret|P07|[/\\]/);
  }
});

test.skipIf(!isBuilt)("the built page is served under a strict policy, and nothing beside it", async () => {
  await start();
  const serve = (url) => state.protocols.get("app")({ url });
  expect((await serve("app://chestwave/?opened=1")).headers.get("content-security-policy")).toContain(
    "script-src 'self';",
  );
  for (const url of ["app://chestwave/../main/cli.js", "app://other/"]) expect((await serve(url)).status).toBe(404);
});

test.skipIf(!isBuilt)("the built preload is CommonJS that needs Electron alone, and exposes six functions", () => {
  const exposed = {};
  const electron = { contextBridge: { exposeInMainWorld: (name, value) => (exposed[name] = value) } };
  const required = [];
  runInNewContext(readFileSync(join(BUILD_DIR, "preload/index.cjs"), "utf8"), {
    require: (name) => (required.push(name), electron),
  });
  expect(required).toEqual(["electron"]);
  expect(Object.keys(exposed.chestwave).sort()).toEqual([
    "call",
    "choosePaths",
    "chooseSavePath",
    "onEvent",
    "pathOf",
    "showInFolder",
  ]);
});
