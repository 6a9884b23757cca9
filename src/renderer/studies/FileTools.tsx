import { Wrench } from "lucide-react";
import { type JSX, useState } from "react";
import { Menu } from "../controls/Menu.tsx";
import { EventsDialog, ScoreDialog } from "./LooseFileDialogs.tsx";

export function FileTools(): JSX.Element {
  const [dialog, setDialog] = useState<"score" | "events">();
  const close = (): void => setDialog(undefined);
  const items = [
    { label: "Score a table…", hint: "Anyone's rates against true ones", run: () => setDialog("score") },
    { label: "Find beats or breaths…", hint: "In a contact recording by itself", run: () => setDialog("events") },
  ];
  return (
    <div className="file-tools">
      <Menu label="File tools" tone="quiet" icon={Wrench} items={items} />
      {dialog === "score" && <ScoreDialog onClose={close} />}
      {dialog === "events" && <EventsDialog onClose={close} />}
    </div>
  );
}
