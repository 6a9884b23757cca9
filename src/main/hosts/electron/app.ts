import { join } from "node:path";
import { app, type BrowserWindow, dialog, Menu, shell } from "electron";
import { messageOf, UserError } from "#core/errors.ts";
import { IPC_CHANNELS } from "#shared/bridge.ts";
import type { AppEvent } from "#shared/contract/index.ts";
import { type Backend, openBackend } from "../../backend/backend.ts";
import { Log } from "../../backend/log.ts";
import { launchProcessesWith } from "../../devices/own-process.ts";
import { APP_VERSION } from "../../package.ts";
import { defaultWorkspaceDir, rememberWorkspace } from "../../services/user.ts";
import { answerPage } from "./ipc.ts";
import { menuTemplate } from "./menu.ts";
import { pageUrl, registerPageScheme, servePage } from "./page.ts";
import { guardRecording, type RecordingGuard } from "./recording-guard.ts";
import { launchUtilityProcess } from "./utility-process.ts";
import { createWindow } from "./window.ts";

export function startDesktopApp(): void {
  if (!app.requestSingleInstanceLock()) return app.quit();
  registerPageScheme();
  launchProcessesWith(launchUtilityProcess);
  app.on("window-all-closed", () => app.quit());
  // Not awaited: at the top of an ES-module entry, that would wait for ever.
  app
    .whenReady()
    .then(() => new DesktopApp().start())
    .catch((error: unknown) => {
      dialog.showErrorBox("Chestwave cannot start", messageOf(error));
      app.exit(1);
    });
}

/** One window on one workspace. */
class DesktopApp {
  readonly #logPath = join(app.getPath("logs"), "chestwave.log");
  readonly #log = new Log(this.#logPath);
  readonly #window: BrowserWindow = createWindow();
  readonly #guard: RecordingGuard = guardRecording(this.#window, () => this.#backend?.isRecording() ?? false);
  #backend: Backend | undefined;
  #workspaceDir = "";

  async start(): Promise<void> {
    servePage();
    answerPage(this.#window, (name, input) => this.#backend!.call(name, input));
    this.#setMenu();
    this.#handleAppEvents();
    try {
      await this.#open(app.commandLine.getSwitchValue("workspace") || defaultWorkspaceDir());
    } catch (error) {
      await this.#showError(error);
      await this.#chooseWorkspace();
      if (!this.#backend) app.quit();
    }
  }

  #handleAppEvents(): void {
    app.on("second-instance", () => {
      if (this.#window.isDestroyed()) return;
      if (this.#window.isMinimized()) this.#window.restore();
      this.#window.focus();
    });
    let closing: Promise<void> | undefined;
    // Every time, so that a second Quit does not cut short the closing of a trial.
    app.on("will-quit", (event) => {
      event.preventDefault();
      closing ??= Promise.resolve(this.#backend?.close()).finally(() => app.exit());
    });
    // Electron's own answer is a dialog that holds up the main process, and with it any recording.
    process.on("uncaughtException", (error) => this.#log.fault("main process", error));
  }

  #setMenu(): void {
    const template = menuTemplate(
      {
        tellPage: (payload) => this.#tellPage({ name: "menu", payload }),
        chooseWorkspace: () => void this.#chooseWorkspace(),
        showWorkspace: () => void shell.openPath(this.#workspaceDir),
        showLog: () => shell.showItemInFolder(this.#logPath),
      },
      { isMac: process.platform === "darwin", isPackaged: app.isPackaged },
    );
    Menu.setApplicationMenu(Menu.buildFromTemplate(template));
    app.setAboutPanelOptions({ applicationName: "Chestwave", applicationVersion: APP_VERSION });
  }

  /** The workspace that is open stays so unless the new one opens. */
  async #open(workspaceDir: string): Promise<void> {
    const onEvent = (event: AppEvent): void => {
      this.#guard.update();
      this.#tellPage(event);
    };
    const [before, opened] = [this.#backend, openBackend({ workspaceDir, onEvent, log: this.#log })];
    [this.#backend, this.#workspaceDir] = [opened, workspaceDir];
    await before?.close();
    // A query of its own makes this a new page, not a move within the one that is shown.
    await this.#window.loadURL(`${pageUrl()}?opened=${Date.now()}`);
  }

  async #chooseWorkspace(): Promise<void> {
    const requireIdle = (): void => {
      if (this.#backend?.isRecording()) throw new UserError("A trial is being recorded. Stop it first.");
    };
    try {
      requireIdle();
      const { filePaths } = await dialog.showOpenDialog(this.#window, {
        title: "Choose a workspace, or an empty folder for a new one",
        properties: ["openDirectory", "createDirectory"],
      });
      if (filePaths.length === 0) return;
      requireIdle();
      await this.#open(filePaths[0]);
      await rememberWorkspace(filePaths[0]);
    } catch (error) {
      await this.#showError(error);
    }
  }

  #showError(error: unknown): Promise<unknown> {
    return dialog.showMessageBox(this.#window, {
      type: "error",
      message: "The workspace cannot be opened.",
      detail: messageOf(error),
    });
  }

  #tellPage(event: AppEvent): void {
    if (!this.#window.isDestroyed() && !this.#window.webContents.isCrashed())
      this.#window.webContents.send(IPC_CHANNELS.event, event);
  }
}
