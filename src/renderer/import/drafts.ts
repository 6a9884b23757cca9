import { useEffect, useEffectEvent, useState } from "react";
import type { CaptureOptions, FilePreview } from "#shared/importing.ts";
import { call } from "../host/api.ts";
import { attempt } from "../shell/toasts.tsx";
import { areAlike, type ChannelChoice, type Draft, draftOf, profileToTry } from "./plan.ts";

/** The files of an import, and the ways to say more about them. */
export interface Drafts {
  all: Draft[];
  /** The paths of the profiles among the files. */
  profiles: string[];
  /** Whether choices of channels and capture settings spread to the files that are alike. */
  spreads: boolean;
  setSpreads: (spreads: boolean) => void;
  describe: (draft: Draft, change: Partial<Draft>) => void;
  choose: (draft: Draft, channel: number, change: Partial<ChannelChoice>) => void;
  readAs: (draft: Draft, change: CaptureOptions) => void;
}

export function useDrafts(previews: FilePreview[]): Drafts {
  // By path, so that what has been said stands when more files join.
  const [changed, setChanged] = useState(new Map<string, Draft>());
  const all = previews
    .filter(({ role }) => role !== "profile")
    .map((preview) => changed.get(preview.path) ?? draftOf(preview));
  const [spreads, setSpreads] = useState(true);
  const kinOf = (draft: Draft): Draft[] => (spreads ? all.filter((other) => areAlike(draft, other)) : [draft]);
  const update = (drafts: Draft[], change: (draft: Draft) => Partial<Draft>): void => {
    setChanged((before) => {
      const after = new Map(before);
      for (const draft of drafts) {
        const now = before.get(draft.preview.path) ?? draft;
        after.set(draft.preview.path, { ...now, ...change(now) });
      }
      return after;
    });
  };

  const reread = (draft: Draft, change: CaptureOptions): void => {
    const options = { ...draft.options, ...change };
    update([draft], () => ({ options }));
    attempt(async () => {
      const preview = await call("previewCapture", { path: draft.preview.path, ...options });
      // An answer to settings that have changed since is of no use.
      update([draft], (now) => (now.options === options ? { preview } : {}));
    });
  };

  const profiles = previews.filter(({ role }) => role === "profile").map(({ path }) => path);
  const tryProfile = useEffectEvent(() => {
    const match = profileToTry(all, profiles);
    if (match) reread(match.capture, { config: match.config });
  });
  useEffect(() => tryProfile(), [previews]);

  return {
    all,
    profiles,
    spreads,
    setSpreads,
    describe: (draft, change) => update([draft], () => change),
    choose: (draft, channel, change) =>
      update(kinOf(draft), ({ choices }) => ({ choices: choices.with(channel, { ...choices[channel], ...change }) })),
    readAs: (draft, change) => kinOf(draft).forEach((each) => reread(each, change)),
  };
}
