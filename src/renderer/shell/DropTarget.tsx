import { type JSX, useEffect, useState } from "react";
import { host } from "../host/host.ts";
import { ImportFlow } from "../import/ImportFlow.tsx";
import { type ImportPlace, offerForImport, pendingImport } from "./importing.ts";
import { attempt } from "./toasts.tsx";

/** Takes files that are dropped anywhere on the window, and shows the import that they start. */
export function DropTarget({ study, trialId }: ImportPlace): JSX.Element {
  const [state, setState] = useState<"idle" | "hovering" | "reading">("idle");
  const request = pendingImport.use();

  useEffect(() => {
    const listening = new AbortController();
    const on = (
      type: "dragover" | "dragleave" | "drop",
      handle: (event: DragEvent, drop: DataTransfer) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        handle(event, event.dataTransfer);
      };
      window.addEventListener(type, listener, listening);
    };
    on("dragover", () => setState("hovering"));
    on("dragleave", (event) => event.relatedTarget ?? setState("idle"));
    on("drop", (_, drop) =>
      attempt(async () => {
        setState("reading");
        const paths = await host.droppedPaths(drop).finally(() => setState("idle"));
        offerForImport(paths, { study, trialId });
      }),
    );
    return () => listening.abort();
  }, [study, trialId]);

  return (
    <>
      {state !== "idle" && (
        // A popover, so that it lies over an open dialog too.
        <div className="drop-target" popover="manual" ref={(layer) => void layer?.togglePopover(true)}>
          {state === "hovering" ? "Drop captures, reference files or a folder to import them" : "Reading the files…"}
        </div>
      )}
      {request && <ImportFlow key={request.id} {...request} onClose={() => pendingImport.set(null)} />}
    </>
  );
}
