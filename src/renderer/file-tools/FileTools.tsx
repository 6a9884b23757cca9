// For files that belong to no trial. Nothing is stored.
import "./file-tools.css";
import { Wrench } from "lucide-react";
import { type JSX, useState } from "react";
import { Menu } from "../controls/Menu.tsx";
import { AnalyseFileDialog } from "./AnalyseFileDialog.tsx";
import { EventsDialog } from "./EventsDialog.tsx";
import { ScoreDialog } from "./ScoreDialog.tsx";

const TOOLS = [
  { label: "Analyse a file…", hint: "A capture or chest signal, without importing it", Dialog: AnalyseFileDialog },
  { label: "Score a table…", hint: "Anyone's rates against true ones", Dialog: ScoreDialog },
  { label: "Find beats or breaths…", hint: "In a contact recording by itself", Dialog: EventsDialog },
];

export function FileTools(): JSX.Element {
  const [tool, setTool] = useState<(typeof TOOLS)[number]>();
  const items = TOOLS.map((each) => ({ label: each.label, hint: each.hint, run: () => setTool(each) }));
  return (
    <div className="file-tools">
      <Menu label="File tools" tone="quiet" icon={Wrench} items={items} />
      {tool && <tool.Dialog onClose={() => setTool(undefined)} />}
    </div>
  );
}
