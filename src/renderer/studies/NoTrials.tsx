import { FolderOpen, Search, Trash2 } from "lucide-react";
import type { JSX } from "react";
import { countText } from "#shared/text.ts";
import { Button } from "../controls/Button.tsx";
import { Empty } from "../controls/Notice.tsx";
import { call } from "../host/api.ts";
import { chooseAndImport } from "../shell/importing.ts";
import { navigate } from "../shell/route.ts";
import { attempt } from "../shell/toasts.tsx";

export interface Elsewhere {
  where: string;
  count: number;
  show: () => void;
}

/** A search that finds nothing here leads to where it does. */
export function NoMatch({ elsewhere }: { elsewhere: readonly Elsewhere[] }): JSX.Element {
  const hits = elsewhere.filter(({ count }) => count > 0);
  const actions = hits.map(({ where, count, show }) => (
    <Button key={where} onClick={show}>
      Show {countText(count, "match", "matches")} in {where}
    </Button>
  ));
  return (
    <Empty icon={Search} title={hits.length > 0 ? "No trial matches here" : "No trial matches"} actions={actions}>
      {hits.length === 0 && "Try fewer words."}
    </Empty>
  );
}

export function NoTrials({ isBin, study }: { isBin: boolean; study: string | undefined }): JSX.Element {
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
