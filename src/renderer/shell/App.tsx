import "./shell.css";
import { Info, Keyboard } from "lucide-react";
import { type JSX, useEffect, useRef, useState } from "react";
import { type MenuCommand, screenKeys } from "#shared/screens.ts";
import iconUrl from "../../../resources/icon.svg";
import { IconButton } from "../controls/Button.tsx";
import { Confirmation } from "../controls/confirm.tsx";
import { isDialogOpen } from "../controls/Dialog.tsx";
import { useAppEvent } from "../host/api.ts";
import { RecordingLamp } from "../record/RecordingLamp.tsx";
import { AboutDialog, copyDiagnostics } from "./AboutDialog.tsx";
import { DropTarget } from "./DropTarget.tsx";
import { useFreshStarts } from "./fresh-start.ts";
import { chooseAndImport } from "./importing.ts";
import { hrefOf, navigate, type Route, useRoute } from "./route.ts";
import { ScreenBoundary } from "./ScreenBoundary.tsx";
import { SCREENS } from "./screens.ts";
import { IS_MAC, ShortcutsDialog, useShortcuts } from "./shortcuts.tsx";
import { StatusBar } from "./StatusBar.tsx";
import { attempt, Toasts } from "./toasts.tsx";
import { WorkspaceChoice } from "./WorkspaceDialog.tsx";

export function App(): JSX.Element {
  const route = useRoute();
  useFreshStarts();
  const [dialog, setDialog] = useState<"keys" | "about">();
  const screen = SCREENS.find(({ name }) => name === route.screen) ?? SCREENS[0];
  // The study and the trial in view come along from screen to screen.
  const routeTo = (name: string): Route => ({ screen: name, study: route.study, trialId: route.trialId });
  const importPlace = { study: route.study, trialId: screen.name === "review" ? route.trialId : undefined };

  // A screen's keys, such as Space, would otherwise go to the tab that was clicked.
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    if (!main.current!.contains(document.activeElement)) main.current!.focus();
  }, [screen]);

  const obey = (command: MenuCommand): unknown => {
    switch (command) {
      case "import-files":
        return chooseAndImport("files", importPlace);
      case "import-folder":
        return chooseAndImport("folder", importPlace);
      case "copy-diagnostics":
        return copyDiagnostics();
      case "keys":
      case "about":
        return setDialog(command);
      default:
        return navigate(routeTo(command));
    }
  };
  // A dialog holds the window, and the menu's keys must not pull the screen from under it.
  useAppEvent("menu", (command) => attempt(() => (command === "copy-diagnostics" || !isDialogOpen()) && obey(command)));
  useShortcuts("Everywhere", [
    ...SCREENS.map(({ name, title }, i) => ({
      keys: screenKeys(i, IS_MAC),
      does: title,
      run: () => navigate(routeTo(name)),
    })),
    { keys: "Mod+O", does: "Import files", run: () => obey("import-files") },
    { keys: "Mod+Shift+O", does: "Import a folder", run: () => obey("import-folder") },
    { keys: "?", does: "List the keys", run: () => obey("keys") },
  ]);

  return (
    <div className="app">
      <header className="top-bar">
        <h1>
          <img src={iconUrl} alt="" width={22} height={22} />
          Chestwave
        </h1>
        <nav aria-label="Screens">
          {SCREENS.map(({ name, title, icon: Icon }) => (
            <a key={name} href={hrefOf(routeTo(name))} aria-current={name === screen.name ? "page" : undefined}>
              <Icon size={16} aria-hidden />
              {title}
            </a>
          ))}
        </nav>
        <span className="spacer" />
        <RecordingLamp />
        <IconButton icon={Keyboard} label="List the keys (?)" onClick={() => setDialog("keys")} />
        <IconButton icon={Info} label="About Chestwave" onClick={() => setDialog("about")} />
      </header>
      <main ref={main} tabIndex={-1}>
        <ScreenBoundary key={screen.name}>
          <screen.View />
        </ScreenBoundary>
      </main>
      <StatusBar />
      <DropTarget {...importPlace} />
      {dialog === "keys" && <ShortcutsDialog onClose={() => setDialog(undefined)} />}
      {dialog === "about" && <AboutDialog onClose={() => setDialog(undefined)} />}
      <WorkspaceChoice />
      <Confirmation />
      <Toasts />
    </div>
  );
}
