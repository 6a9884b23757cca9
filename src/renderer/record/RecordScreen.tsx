import "./record.css";
import type { JSX } from "react";
import { checkNotes, type RecorderStatus } from "#shared/recording.ts";
import { clockText } from "#shared/text.ts";
import { Notice } from "../controls/Notice.tsx";
import { hrefOf } from "../shell/route.ts";
import { useRemembered } from "../shell/store.ts";
import { BLANK_DRAFT, participantsOf } from "./draft.ts";
import { HealthBar } from "./HealthBar.tsx";
import { LivePanels } from "./LivePanels.tsx";
import { PlanBar } from "./PlanBar.tsx";
import { recorderStatus } from "./recorder-status.ts";
import { RigChooser } from "./RigChooser.tsx";
import { TrialBar } from "./TrialBar.tsx";

export function RecordScreen(): JSX.Element | null {
  const status = recorderStatus.use();
  const [draft, setDraft] = useRemembered("trial-plan", BLANK_DRAFT);
  if (!status) return null;
  const isOpen = status.phase === "preview" || status.phase === "recording";
  return (
    <div className="screen">
      {isOpen &&
        (status.trial ? (
          <TrialBar trial={status.trial} />
        ) : (
          <PlanBar status={status} draft={draft} onChange={setDraft} />
        ))}
      <News status={status} />
      {isOpen ? (
        <LivePanels participants={participantsOf(draft, status)} isRadarSilent={Boolean(status.streams[0]?.alarm)} />
      ) : (
        <RigChooser status={status} />
      )}
      {isOpen && <HealthBar status={status} keepsRaw={draft.keepRaw} />}
    </div>
  );
}

function News({ status }: { status: RecorderStatus }): JSX.Element {
  const { alarms, saved, trial } = status;
  // The check gives way to the preview at once, so its doubts stay in view until the first trial.
  const notes = status.phase === "preview" && !saved ? checkNotes(status) : [];
  const warnings = [...new Set([...notes, ...status.warnings])];
  return (
    <div className="record-news">
      {alarms.map((alarm) => (
        <Notice key={alarm} tone="fault">
          <b>{alarm}</b> {trial ? "The trial goes on with a marked gap, and the device" : "It"} rejoins by itself once
          it is back.
        </Notice>
      ))}
      {warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {saved && <Outcome {...saved} />}
    </div>
  );
}

function Outcome({ id, name, study, durationS, problem }: NonNullable<RecorderStatus["saved"]>): JSX.Element {
  if (problem && durationS === 0) return <Notice tone="fault">{problem}</Notice>;
  return (
    <Notice tone={problem ? "fault" : "info"}>
      {problem} Saved {clockText(Math.round(durationS))} as <b>{name}</b> in {study}.{" "}
      <a href={hrefOf({ screen: "review", study, trialId: id })}>Review it</a>
    </Notice>
  );
}
