import { type JSX, useMemo } from "react";
import { DEFAULT_THRESHOLDS_BPM } from "#core/evaluate/scores.ts";
import type { RateComparison } from "#core/evaluate/side-by-side.ts";
import type { AnalysisRequest } from "#core/pipeline/analysis.ts";
import { type Vital, VITAL_TITLES, VITALS } from "#core/signal.ts";
import { ESTIMATORS } from "#core/vitals/index.ts";
import { methodColour } from "#report/palette.ts";
import { methodStyle } from "#report/plots/method-style.ts";
import { clockText, numberText, percentText } from "#shared/text.ts";
import { Notice, PersonMark } from "../controls/Notice.tsx";
import { useCall } from "../host/api.ts";
import { Chart, type ChartOptions, themedAxis } from "../plots/Chart.tsx";
import type { Theme } from "../plots/theme.ts";
import { Outcome, Warnings } from "./Outcome.tsx";

const [THRESHOLD_BPM] = DEFAULT_THRESHOLDS_BPM;
const UNITS: Record<Vital, string> = { rr: "/min", hr: "bpm" };
const TRUTH_WIDTH = 5;

/** As in every report. */
function penOf(method: string): { stroke: string; dash: number[] } {
  const place = ESTIMATORS.findIndex(({ name }) => name === method);
  return { stroke: methodColour(place), dash: [...(methodStyle(place).dash ?? [])] };
}

/** The chosen estimators' rates over the truth, person by person. */
export function Rates({ trialId, request }: { trialId: string; request: AnalysisRequest }): JSX.Element {
  const isChosen = request.estimators!.length > 0;
  const run = useCall("compareRates", isChosen ? { trialId, request } : null);
  if (!isChosen) return <Notice>Choose an estimator on the left.</Notice>;
  if (!run.data) return <Outcome run={run} />;
  const { timeS, people, warnings } = run.data;
  return (
    <>
      <Warnings texts={warnings} />
      {people.length === 0 && <Notice>There are no rates: nobody was found, or no chosen estimator applies.</Notice>}
      {people.map((person) => (
        <section key={person.id} className="panel stack" aria-label={`Person ${person.id}`}>
          <div className="row">
            <PersonMark id={person.id} /> <b>{person.participant ?? "Linked to no participant"}</b>
          </div>
          <div className="rate-pair">
            {VITALS.map((vital) => (
              <VitalRates key={vital} vital={vital} timeS={timeS} rates={person[vital]} />
            ))}
          </div>
        </section>
      ))}
    </>
  );
}

interface VitalProps {
  vital: Vital;
  timeS: number[];
  rates: RateComparison["people"][number][Vital];
}

function VitalRates({ vital, timeS, rates }: VitalProps): JSX.Element {
  const { truthBpm, lines } = rates;
  const [options, data] = useMemo(() => {
    const withGaps = (bpm: Float64Array): (number | null)[] =>
      Array.from(bpm, (rate) => (Number.isNaN(rate) ? null : rate));
    const optionsOf = (theme: Theme): ChartOptions => ({
      scales: {
        x: { time: false },
        y: { range: (_, least, most) => [Math.floor(least - 1.5), Math.ceil(most + 1.5)] },
      },
      cursor: { y: false },
      axes: [
        themedAxis(theme, {
          label: "End of the window, min:s",
          size: 22,
          values: (_, timesS) => timesS.map(clockText),
          incrs: [1, 5, 10, 30, 60, 300, 600, 1800, 3600, 14_400],
        }),
        themedAxis(theme, { label: `${VITAL_TITLES[vital]}, ${UNITS[vital]}`, size: 36 }),
      ],
      series: [
        {},
        {
          stroke: `color-mix(in srgb, ${theme.muted} 45%, transparent)`,
          width: TRUTH_WIDTH,
          points: { show: timeS.length === 1 },
        },
        ...lines.map(({ name }) => ({ ...penOf(name), width: 2, points: { show: timeS.length === 1 } })),
      ],
    });
    return [
      optionsOf,
      [timeS, withGaps(truthBpm), ...lines.map(({ bpm }) => withGaps(bpm))] as [number[], ...(number | null)[][]],
    ] as const;
  }, [vital, timeS, truthBpm, lines]);
  const hasTruth = truthBpm.some(Number.isFinite);

  return (
    <div>
      <div className="rate-chart">
        <Chart label={`${VITAL_TITLES[vital]} rates over time`} options={options} data={data} />
      </div>
      <table className="table finds" aria-label={`${VITAL_TITLES[vital]} scores`}>
        <thead>
          <tr>
            <th>Method</th>
            <th className="number">
              Within {THRESHOLD_BPM} {UNITS[vital]}
            </th>
            <th className="number">RMSE, {UNITS[vital]}</th>
            <th className="number">Coverage</th>
          </tr>
        </thead>
        <tbody>
          {lines.map(({ name, scores }) => (
            <tr key={name}>
              <td>
                <Key title={name} {...penOf(name)} />
              </td>
              <td className="number">{percentText(scores.successRate[THRESHOLD_BPM])}</td>
              <td className="number">{numberText(scores.rmse, 2)}</td>
              <td className="number">{percentText(scores.coverage)}</td>
            </tr>
          ))}
          <tr>
            <td colSpan={4} className="muted">
              {hasTruth ? (
                <Key title="Truth" stroke="var(--muted)" width={TRUTH_WIDTH} opacity={0.45} />
              ) : (
                "There is no truth to score against."
              )}
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  );
}

interface KeyProps {
  title: string;
  stroke: string;
  dash?: number[];
  width?: number;
  opacity?: number;
}

function Key({ title, stroke, dash, width = 2, opacity }: KeyProps): JSX.Element {
  return (
    <span className="row">
      <svg width={26} height={6} aria-hidden>
        <path d="M0 3H26" {...{ stroke, opacity }} strokeWidth={width} strokeDasharray={dash?.join(" ")} />
      </svg>
      {title}
    </span>
  );
}
