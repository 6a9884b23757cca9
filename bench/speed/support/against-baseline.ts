import { requireThreePeople } from "./capture.ts";
import { baseline, chestwave, type Command, olderNode, race, run } from "./processes.ts";
import { type Figure, type Setup, timeText } from "./row.ts";

const [ITERATIONS, SAMPLED_ITERATIONS] = [1000, 40];

/** `chestwave analyze` as a whole process, taking turns with the baseline and with any commands to show beside them. */
export async function againstBaseline(
  capture: string,
  { options, mostRatio, quick }: { options: string[]; mostRatio: number; quick: boolean },
  beside: Record<string, Command> = {},
): Promise<{ command: Command; figures: Figure[] }> {
  const command = chestwave("analyze", capture, ...options, "--json");
  const older = olderNode();
  const ours: Record<string, Command> = {
    Chestwave: command,
    ...(older && { [`Started by Node ${older.major}`]: [older.path, ...command.slice(1)] }),
  };
  const others = { Baseline: baseline(capture), ...beside };
  await requireThreePeople(command);
  const seconds = await race([...Object.values(ours), ...Object.values(others)], quick ? 2 : 15);
  const othersS = seconds.slice(Object.keys(ours).length);
  const figures = [
    ...Object.keys(ours).map((what, i) => ({
      what,
      measured: `${timeText(seconds[i])}, ${(seconds[i] / othersS[0]).toFixed(2)} × the baseline`,
      target: `≤ ${mostRatio} ×`,
      met: seconds[i] <= mostRatio * othersS[0],
    })),
    ...Object.keys(others).map((what, i) => ({ what, measured: timeText(othersS[i]) })),
  ];
  return { command, figures };
}

let literal: Promise<{ what: string; seconds: number }> | undefined;

/** Algorithm 1 as printed, in the baseline. A quick run scales up a few iterations, which overstates it. */
export function literalBaseline(capture: string, setup: Setup): NonNullable<typeof literal> {
  const iterations = setup.quick ? SAMPLED_ITERATIONS : ITERATIONS;
  return (literal ??= run(baseline(capture, "--literal", "--iterations", String(iterations))).then(({ stdout }) => ({
    what: `Baseline's \`--literal\` localization${setup.quick ? `, scaled from ${iterations} iterations` : ""}`,
    seconds: ((JSON.parse(stdout) as { timingS: { localize: number } }).timingS.localize * ITERATIONS) / iterations,
  })));
}
