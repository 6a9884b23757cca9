import { type JSX, useState } from "react";
import { clamp } from "#core/dsp/statistics.ts";
import type { LocalizerComparison } from "#core/evaluate/side-by-side.ts";
import type { RangeTime } from "#core/localize/range-time.ts";
import type { AnalysisRequest } from "#core/pipeline/analysis.ts";
import { MAP_SCALE, mapColour, personColour } from "#report/palette.ts";
import { ticks } from "#report/plots/axes.ts";
import { RANGE_TIME_DEPTH_DB, shownRows, staysOf } from "#report/plots/range-time.ts";
import { clockText } from "#shared/text.ts";
import type { Trial } from "#shared/trial.ts";
import { LOCALIZER_CHOICES, titleIn } from "../analysis/method-choices.ts";
import { SelectField } from "../controls/fields.tsx";
import { useCall } from "../host/api.ts";
import { Canvas, type Surface } from "../plots/Canvas.tsx";
import { stripOf, timeTicksS } from "../review/timeline/drawing.ts";
import { Outcome } from "./Outcome.tsx";
import { SaveFigure } from "./SaveFigure.tsx";

const MARGIN = { left: 44, right: 74, top: 8, bottom: 22 };

/** What moves at each range over the trial, with one localizer's people on it. */
export function RangeTimePanel({ trial, requests }: { trial: Trial; requests: AnalysisRequest[] }): JSX.Element {
  const trialId = trial.id;
  const run = useCall("rangeAgainstTime", { trialId });
  const [wanted, setWanted] = useState<string>();
  const request = requests.find(({ localizer }) => localizer === wanted) ?? requests.at(0);
  const found = useCall("compareLocalizer", request ? { trialId, request } : null).data?.found ?? [];
  const picture = run.data;
  return (
    <section className="panel stack" aria-label="Range against time">
      <div className="row">
        <b>Range against time</b> <small className="spacer">The power of what moves</small>
        {request && <small>Lines: the people found by</small>}
        {request && (
          <SelectField
            label="Whose people are drawn"
            hideLabel
            choices={requests.map(({ localizer }) => ({
              value: localizer!,
              label: titleIn(LOCALIZER_CHOICES, localizer!),
            }))}
            value={request.localizer!}
            onChange={setWanted}
          />
        )}
        <SaveFigure
          label="Save"
          trial={trial}
          part="range against time"
          figure={{ kind: "range-time", request }}
          disabled={!picture}
        />
      </div>
      {picture ? (
        <div className="range-time">
          <Canvas
            label="The power of what moves, by range and time"
            draw={(surface) => draw(surface, picture, found)}
          />
        </div>
      ) : (
        <Outcome run={run} />
      )}
    </section>
  );
}

function draw(surface: Surface, picture: RangeTime, found: LocalizerComparison["found"]): void {
  const { binM, stepS, columns } = picture;
  const { context, theme } = surface;
  if (columns.length === 0) return;
  const [width, height] = [surface.width - MARGIN.left - MARGIN.right, surface.height - MARGIN.top - MARGIN.bottom];
  const rows = shownRows(picture, found);
  const whole = { startS: 0, endS: columns.length * stepS };
  const strip = stripOf({ ...surface, width, height }, whole);
  const y = (rangeM: number): number => height * (1 - (rangeM / binM + 0.5) / rows);
  context.translate(MARGIN.left, MARGIN.top);
  context.imageSmoothingEnabled = false;
  context.drawImage(imageOf(columns, rows), 0, 0, width, height);

  Object.assign(context, { fillStyle: theme.muted, textBaseline: "middle", textAlign: "right" });
  for (const rangeM of ticks(0, (rows - 1) * binM, 5)) context.fillText(`${rangeM} m`, -6, y(rangeM));
  context.textAlign = "center";
  for (const timeS of timeTicksS(strip).timesS) context.fillText(clockText(timeS), strip.x(timeS), height + 13);
  context.textAlign = "left";
  context.fillText("min:s", width + 28, height + 13);
  context.fillText("0 dB", width + 28, 5);
  context.fillText(`−${RANGE_TIME_DEPTH_DB} dB`, width + 28, height - 5);
  for (let top = 0; top < height; top++)
    Object.assign(context, { fillStyle: mapColour(1 - top / height) }).fillRect(width + 14, top, 8, 1.5);

  for (const person of found) {
    const line = new Path2D();
    for (const { rangeM, startS, endS } of staysOf(person, whole.endS)) {
      line.moveTo(strip.x(startS), y(rangeM));
      line.lineTo(strip.x(endS), y(rangeM));
    }
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3.5 }).stroke(line);
    Object.assign(context, { strokeStyle: personColour(person.id), lineWidth: 2 }).stroke(line);
  }
  for (const { id, present, position } of found) {
    const mark = new Path2D();
    const [markX, markY] = [Math.min(width - 10, strip.x(present.at(0)?.startS ?? 0) + 22 * id), y(position.rangeM)];
    mark.arc(markX, markY, 8, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "#fff", strokeStyle: personColour(id) }).fill(mark);
    context.stroke(mark);
    Object.assign(context, { fillStyle: "#16212a", textAlign: "center" }).fillText(String(id), markX, markY + 0.5);
  }
}

/** The nearest range is at the bottom. Lost time stays clear. */
function imageOf(columns: Float32Array[], rows: number): OffscreenCanvas {
  const image = new ImageData(columns.length, rows);
  columns.forEach((column, c) => {
    for (let m = 0; m < rows && !Number.isNaN(column[m]); m++) {
      const step = Math.round(255 * clamp(1 + (10 * Math.log10(column[m])) / RANGE_TIME_DEPTH_DB, 0, 1));
      image.data.set([...MAP_SCALE[step], 255], 4 * ((rows - 1 - m) * columns.length + c));
    }
  });
  const canvas = new OffscreenCanvas(columns.length, rows);
  canvas.getContext("2d")!.putImageData(image, 0, 0);
  return canvas;
}
