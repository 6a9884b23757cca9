import { useMemo } from "react";
import type { AnnotationState, Edit, StoredAnnotation } from "#shared/annotations.ts";
import { call, queryClient } from "../../host/api.ts";

/** Edits are made in turn, each from the annotations that the last one left. */
export interface Saving {
  save: (edit: Edit | ((stored: StoredAnnotation[]) => Edit)) => Promise<void>;
  step: (step: "undo" | "redo") => Promise<void>;
}

export const useSaving = (trialId: string): Saving => useMemo(() => savingTo(trialId), [trialId]);

function savingTo(trialId: string): Saving {
  const key = ["getAnnotations", { trialId }];
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = (change: (stored: StoredAnnotation[]) => Promise<AnnotationState>): Promise<void> => {
    const done = queue.then(async () => {
      const latest = queryClient.getQueryData<AnnotationState>(key) ?? (await call("getAnnotations", { trialId }));
      queryClient.setQueryData(key, await change(latest.annotations));
    });
    queue = done.catch(() => {});
    return done;
  };
  return {
    save: (edit) =>
      inTurn((stored) => call("editAnnotations", { trialId, edit: typeof edit === "function" ? edit(stored) : edit })),
    step: (step) => inTurn(() => call("stepAnnotations", { trialId, step })),
  };
}
