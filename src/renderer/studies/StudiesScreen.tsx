import "./studies.css";
import { Archive, FileText, FolderOpen, Import, Search, Settings2, Trash2 } from "lucide-react";
import { type JSX, useState } from "react";
import { ARCHIVE_EXTENSION } from "#shared/keeping.ts";
import type { Study, Trial } from "#shared/trial.ts";
import { Button } from "../controls/Button.tsx";
import { TextField } from "../controls/fields.tsx";
import { Menu } from "../controls/Menu.tsx";
import { Empty, Notice } from "../controls/Notice.tsx";
import { call, useCall } from "../host/api.ts";
import { chooseAndImport } from "../shell/importing.ts";
import { navigate, useRoute } from "../shell/route.ts";
import { useShortcuts } from "../shell/shortcuts.tsx";
import { attempt } from "../shell/toasts.tsx";
import { LineUpRun } from "./LineUpRun.tsx";
import { saveWritten } from "./saving.ts";
import { SelectionBar } from "./SelectionBar.tsx";
import { StudyDialog } from "./StudyDialog.tsx";
import { StudyList } from "./StudyList.tsx";
import { TrialDialog } from "./TrialDialog.tsx";
import { TrialTable } from "./TrialTable.tsx";
import { Welcome } from "./Welcome.tsx";

export default function StudiesScreen(): JSX.Element | null {
  const route = useRoute();
  const [isAdding, setIsAdding] = useState(false);
  const { data: studies, error } = useCall("listStudies", {});
  const trials = useCall("listTrials", {}).data;
  const binned = useCall("listTrials", { bin: true }).data;
  if (error) return <Notice tone="fault">{error.message}</Notice>;
  if (!studies || !trials || !binned) return null;
  if (studies.length === 0) return <Welcome />;

  const isBin = route.view === "bin";
  const study = isBin ? undefined : studies.find(({ name }) => name === route.study);
  const shown = isBin ? binned : trials.filter((trial) => !study || trial.study === study.name);
  return (
    <div className="with-sidebar studies">
      <StudyList studies={studies} trials={trials} binned={binned.length} onNew={() => setIsAdding(true)} />
      <Trials
        key={`${isBin} ${study?.name}`}
        trials={shown}
        study={study}
        isBin={isBin}
        studies={studies.map(({ name }) => name)}
      />
      {isAdding && <StudyDialog study={undefined} onClose={() => setIsAdding(false)} />}
      <LineUpRun />
    </div>
  );
}

interface TrialsProps {
  trials: readonly Trial[];
  study: Study | undefined;
  isBin: boolean;
  studies: readonly string[];
}

function Trials({ trials, study, isBin, studies }: TrialsProps): JSX.Element {
  const [query, setQuery] = useState("");
  const [selected, setSelected] = useState<ReadonlySet<string>>(new Set());
  const [edited, setEdited] = useState<Trial | "study">();
  const found = trials.filter(matcher(query));
  const chosen = found.filter(({ id }) => selected.has(id));
  const target = { study: study?.name };
  useShortcuts("Studies", [
    { keys: "/", does: "Search", run: () => document.querySelector<HTMLElement>("search input")?.focus() },
  ]);

  return (
    <div className="screen">
      <div className="toolbar">
        <h2 className="truncate">{isBin ? "Bin" : (study?.name ?? "All trials")}</h2>
        {study && (
          <Button tone="quiet" icon={Settings2} onClick={() => setEdited("study")}>
            Study details
          </Button>
        )}
        <span className="spacer" />
        <search>
          <TextField
            label="Search"
            hideLabel
            placeholder="Search names, participants, notes"
            value={query}
            onChange={setQuery}
          />
        </search>
        {!isBin && (
          <Menu
            label="Import"
            icon={Import}
            items={[
              {
                label: "Files…",
                hint: "A capture with its references, or a study archive",
                run: () => chooseAndImport("files", target),
              },
              { label: "A folder…", hint: "Many trials at once", run: () => chooseAndImport("folder", target) },
            ]}
          />
        )}
        {study && (
          <Button
            icon={Archive}
            title="Save the study as one file, which opens whole on another computer"
            disabled={trials.length === 0}
            onClick={() => attempt(() => archive(study.name))}
          >
            Archive…
          </Button>
        )}
        {study && (
          <Button
            tone="primary"
            icon={FileText}
            disabled={trials.length === 0}
            onClick={() => navigate({ screen: "report", ...target })}
          >
            Report
          </Button>
        )}
      </div>
      <div className="scroll">
        {found.length > 0 ? (
          <TrialTable
            trials={found}
            showsStudy={!study}
            selected={selected}
            onSelect={setSelected}
            onEdit={setEdited}
          />
        ) : (
          <NoTrials isSearch={trials.length > 0} isBin={isBin} study={study?.name} />
        )}
      </div>
      {chosen.length > 0 && <SelectionBar trials={chosen} studies={studies} />}
      {edited === "study" && <StudyDialog study={study} onClose={() => setEdited(undefined)} />}
      {typeof edited === "object" && (
        <TrialDialog trials={[edited]} studies={studies} onClose={() => setEdited(undefined)} />
      )}
    </div>
  );
}

function archive(study: string): Promise<void> {
  return saveWritten(study + ARCHIVE_EXTENSION, (path) => call("archiveStudy", { study, path }));
}

/** Every word must stand somewhere in the trial's details, whatever its case and accents. */
function matcher(query: string): (trial: Trial) => boolean {
  const plain = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const words = plain(query).split(/\s+/);
  return ({ id, name, study, participants, condition, operator, notes, origin }) => {
    const text = plain([id, name, study, ...participants, condition, operator, notes, ...origin.files].join(" "));
    return words.every((word) => text.includes(word));
  };
}

function NoTrials({
  isSearch,
  isBin,
  study,
}: {
  isSearch: boolean;
  isBin: boolean;
  study: string | undefined;
}): JSX.Element {
  if (isSearch)
    return (
      <Empty icon={Search} title="No trial matches">
        Try fewer words, or look under All trials.
      </Empty>
    );
  if (isBin)
    return (
      <Empty icon={Trash2} title="The bin is empty">
        Deleted trials wait here until you restore or erase them.
      </Empty>
    );
  const actions = (
    <>
      <Button tone="primary" onClick={() => navigate({ screen: "record", study })}>
        Record a trial
      </Button>
      <Button onClick={() => attempt(() => chooseAndImport("files", { study }))}>Import files</Button>
      {study && (
        <Button tone="quiet" onClick={() => attempt(() => call("deleteStudy", { study }))}>
          Delete this study
        </Button>
      )}
    </>
  );
  return (
    <Empty icon={FolderOpen} title="No trials yet" actions={actions}>
      Record one, or drop captures and reference files on this window.
    </Empty>
  );
}
