import "./rigs.css";
import { FileInput, Plus } from "lucide-react";
import type { JSX } from "react";
import { isSimulated } from "#shared/rig.ts";
import { Button } from "../controls/Button.tsx";
import { Notice } from "../controls/Notice.tsx";
import { call, useCall } from "../host/api.ts";
import { host } from "../host/host.ts";
import { hrefOf, navigate, useRoute } from "../shell/route.ts";
import { attempt } from "../shell/toasts.tsx";
import { RigEditor } from "./RigEditor.tsx";

async function openRigFile(): Promise<void> {
  const paths = await host.choosePaths("files");
  if (paths.length > 0) navigate({ screen: "rigs", view: await call("importRig", { paths }) });
}

export function RigsScreen(): JSX.Element | null {
  const { view } = useRoute();
  const { data: rigs, error, isFetching } = useCall("listRigs", {});
  const choices = useCall("rigChoices", {});
  const fault = error ?? choices.error;
  if (fault) return <Notice tone="fault">{fault.message}</Notice>;
  if (!rigs || !choices.data) return null;
  // An empty name asks for a new rig. A lab without one of its own starts there too.
  const entry = rigs.find(({ name, builtIn }) => (view === undefined ? !builtIn : name === view));
  return (
    <div className="with-sidebar rigs">
      <aside className="sidebar">
        <nav className="choice-list" aria-label="Rigs">
          {rigs.map(({ name, rig }) => (
            <a
              key={name}
              href={hrefOf({ screen: "rigs", view: name })}
              aria-current={name === entry?.name}
              title={name}
            >
              <span className="truncate">{name}</span> {isSimulated(rig) && <small>simulated</small>}
            </a>
          ))}
        </nav>
        <Button icon={Plus} onClick={() => navigate({ screen: "rigs", view: "" })}>
          New rig
        </Button>
        <Button icon={FileInput} tone="quiet" onClick={() => attempt(openRigFile)}>
          Open a rig file…
        </Button>
      </aside>
      {(entry ?? !isFetching) && (
        <RigEditor key={entry?.name} entry={entry} choices={choices.data} onLookForPorts={() => choices.refetch()} />
      )}
    </div>
  );
}
