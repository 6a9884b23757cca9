import "./report.css";
import { FileText } from "lucide-react";
import type { JSX } from "react";
import type { Trial } from "#shared/trial.ts";
import { Button } from "../controls/Button.tsx";
import { SelectField } from "../controls/fields.tsx";
import { Empty, Notice } from "../controls/Notice.tsx";
import { useCall } from "../host/api.ts";
import { navigate, useRoute } from "../shell/route.ts";
import { useRemembered } from "../shell/store.ts";
import { useFinishedTrials } from "../shell/trials.ts";
import { FIRST_CHOICES, requestOf } from "./choices.ts";
import { Preview } from "./Preview.tsx";
import { Sidebar } from "./Sidebar.tsx";

export function ReportScreen(): JSX.Element | null {
  const route = useRoute();
  const { trials: finished, error } = useFinishedTrials();
  const known = useCall("listStudies", {}).data;
  if (!finished || !known) return error && <Notice tone="fault">{error.message}</Notice>;

  const studies = [...new Set(finished.map(({ study }) => study))].sort();
  const inView = finished.find(({ id }) => id === route.trialId) ?? finished.at(-1);
  const study = known.find(({ name }) => name === route.study)?.name ?? inView?.study;
  const trials = finished.filter((trial) => trial.study === study);
  if (study !== undefined && trials.length > 0) return <StudyReport key={study} {...{ study, studies, trials }} />;
  return (
    <Empty
      icon={FileText}
      title={study === undefined ? "Nothing to report yet" : `Nothing to report yet in ${study}`}
      actions={<Button onClick={() => navigate({ screen: "studies", study })}>Go to Studies</Button>}
    >
      Record or import a trial with a contact reference, and its scores will appear here.
    </Empty>
  );
}

interface StudyProps {
  study: string;
  studies: string[];
  trials: Trial[];
}

function StudyReport({ study, studies, trials }: StudyProps): JSX.Element | null {
  const [choices, setChoices] = useRemembered(`report ${study}`, FIRST_CHOICES);
  const { data: offered, error } = useCall("reportChoices", { study });
  if (!offered) return error && <Notice tone="fault">{error.message}</Notice>;

  const request = requestOf(study, trials, offered, choices);
  return (
    <div className="with-sidebar report-screen">
      <aside className="sidebar" aria-label="What to report">
        <SelectField
          label="Study"
          choices={studies}
          value={study}
          onChange={(other) => navigate({ screen: "report", study: other })}
        />
        <Sidebar
          {...{ trials, offered, choices, request }}
          onChange={(changes) => setChoices({ ...choices, ...changes })}
        />
      </aside>
      <Preview request={request} />
    </div>
  );
}
