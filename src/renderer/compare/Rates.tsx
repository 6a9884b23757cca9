import { type JSX, type ReactNode, useMemo } from "react";
import type { VitalComparison } from "#core/evaluate/side-by-side.ts";
import type { AnalysisRequest } from "#core/pipeline/analysis.ts";
import { type Vital, VITAL_TITLES, VITAL_UNITS, VITALS } from "#core/signal.ts";
import { ESTIMATORS } from "#core/vitals/index.ts";
import { methodColour } from "#report/palette.ts";
import { methodStyle } from "#report/plots/method-style.ts";
import { scoredText, scoreTexts, scoreTitles } from "#report/plots/rates.ts";
import { clockText } from "#shared/text.ts";
import type { Trial } from "#shared/trial.ts";
import { ESTIMATOR_CHOICES, titleIn } from "../analysis/method-choices.ts";
import { Notice, PersonMark } from "../controls/Notice.tsx";
import { useCall } from "../host/api.ts";
import { Chart, type ChartOptions, themedAxis } from "../plots/Chart.tsx";
import type { Theme } from "../plots/theme.ts";
import { Outcome, Warnings } from "./Outcome.tsx";
import { SaveFigure } from "./SaveFigure.tsx";

const TRUTH_WIDTH = 5;

/** As in every report. */
function penOf(method: string): { stroke: string; dash: number[] } {
  const place = ESTIMATORS.findIndex(({ name }) => name === method);
  return { stroke: methodColour(place), dash: [...(methodStyle(place).dash ?? [])] };
}

/** The chosen estimators' rates over the truth, person by person. */
export function Rates({ trial, request }: { trial: Trial; request: AnalysisRequest }): JSX.Element {
  const isChosen = request.estimators!.length > 0;
  const run = useCall("compareRates", isChosen ? { trialId: trial.id, request } : null);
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
              <VitalRates key={vital} vital={vital} timeS={timeS} rates={person[vital]}>
                <SaveFigure
                  label="Save"
                  trial={trial}
                  part={`person ${person.id} ${VITAL_TITLES[vital].toLowerCase()}`}
                  figure={{ kind: "rates", request, personId: person.id, vital }}
                />
              </VitalRates>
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
  rates: VitalComparison;
  /** Stands at the end of the table's last row. */
  children: ReactNode;
}

function VitalRates({ vital, timeS, rates, children }: VitalProps): JSX.Element {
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
        themedAxis(theme, { label: `${VITAL_TITLES[vital]}, ${VITAL_UNITS[vital]}`, size: 36 }),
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
  if (lines.length === 0)
    return (
      <p className="muted">None of the chosen estimators gives the {VITAL_TITLES[vital].toLowerCase()} rate here.</p>
    );

  return (
    <div>
      <div className="rate-chart">
        <Chart label={`${VITAL_TITLES[vital]} rates over time`} options={options} data={data} />
      </div>
      <table className="table finds" aria-label={`${VITAL_TITLES[vital]} scores`}>
        <thead>
          <tr>
            <th>Method</th>
            {scoreTitles(vital).map((title) => (
              <th key={title} className="number">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.map((line) => (
            <tr key={line.name}>
              <td>
                <Key title={titleIn(ESTIMATOR_CHOICES, line.name)} {...penOf(line.name)} />
              </td>
              {scoreTexts(line).map((text, s) => (
                <td key={s} className="number">
                  {text}
                </td>
              ))}
            </tr>
          ))}
          <tr>
            <td colSpan={3} className="muted">
              {hasTruth ? (
                <Key title={`Truth: ${scoredText(rates)}`} stroke="var(--muted)" width={TRUTH_WIDTH} opacity={0.45} />
              ) : (
                "There is no truth to score against."
              )}
            </td>
            <td className="number">{children}</td>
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
