import type { JSX } from "react";
import { overlapping } from "#core/dsp/spans.ts";
import { withPostures } from "#core/posture/postures.ts";
import { SLEEP_POSITION_TITLES } from "#shared/sleep.ts";
import { useCall } from "../../host/api.ts";
import { useSession } from "../model/session.ts";
import { useViewing } from "../model/viewing.tsx";
import { caption, drawMessage, shade, type Strip } from "./drawing.ts";
import { Track } from "./Track.tsx";

const [ROW_PX, CAUTION_PX] = [24, 18];

/** The sleep positions that a model gave, if one was applied to the trial, with whatever must be said of that model. */
export function SleepTrack(): JSX.Element | null {
  const { trial, analysis, subject } = useSession();
  const applied = useCall("getPostures", { trialId: trial.id }).data;
  const { hideRates } = useViewing();
  if (!applied || hideRates) return null;
  const postures = withPostures(analysis?.people ?? [], applied.people).find(
    ({ id }) => id === subject.person?.id,
  )?.postures;
  const draw = (strip: Strip): void => {
    const { theme, view } = strip;
    if (!postures?.length) drawMessage({ ...strip, height: ROW_PX }, "This person was not found lying still.");
    for (const span of overlapping(postures ?? [], view)) {
      shade(strip, [span], span.posture === "back" ? theme.accent : theme.warning, 0.25, 3, ROW_PX - 6);
      caption(strip, span, SLEEP_POSITION_TITLES[span.posture], ROW_PX / 2, theme.text);
    }
    applied.warnings.forEach((text, i) => caption(strip, view, text, ROW_PX + (i + 0.4) * CAUTION_PX, theme.warning));
  };
  const head = (
    <b title={`By ${applied.model}`}>
      Sleep position<span className="unseen">{applied.warnings.join(" ")}</span>
    </b>
  );
  return <Track name="Sleep position" head={head} height={ROW_PX + applied.warnings.length * CAUTION_PX} draw={draw} />;
}
