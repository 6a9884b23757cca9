import { basename } from "node:path";
import { UserError } from "#core/errors.ts";
import type { Board } from "#core/radar/boards.ts";
import type { Radar } from "#core/radar/radar.ts";
import { cfgLines, isCfg, type CfgLine } from "../../formats/ti/cfg.ts";
import { readProfile, type ProfileFile } from "../../formats/ti/read-profile.ts";
import { boardOfChip } from "../../formats/ti/settings.ts";
import type { OpenContext } from "../device.ts";
import type { Held } from "../holding.ts";
import { CommandPort, type Reply } from "./command-port.ts";

/** The driver sends these itself, each at its right moment. */
const SESSION_COMMANDS = ["sensorStop", "flushCfg", "sensorStart"];
const STOP_MS = 1500;
const SILENCE_S = 3;

export interface LiveProfile extends ProfileFile {
  name: string;
  lines: CfgLine[];
}

export function loadProfile({ config, board }: { config: string; board: string }, context: OpenContext): LiveProfile {
  const file = readProfile(config, { board });
  const name = basename(config);
  if (!isCfg(file.text))
    throw new UserError(`${name} is mmWave Studio's, and a board's command port cannot take it. Use a .cfg profile.`);
  for (const warning of file.warnings) context.warn(warning);
  const { frames, framePeriodMs } = file.profile;
  if (frames > 0) {
    context.warn(
      `${name} stops the radar after ${frames} frames, ${Math.round((frames * framePeriodMs) / 1000)} s. Set the number of frames in frameCfg to 0.`,
    );
  }
  return { ...file, name, lines: cfgLines(file.text).filter((line) => !SESSION_COMMANDS.includes(line.name)) };
}

/** A board whose command port is open, and which has been told nothing yet. */
export interface Session {
  port: CommandPort;
  /** Reaches the board and gives it the profile, as two steps of the rig check. */
  configure(): Promise<void>;
  /** It chirps until what is held is closed. */
  start(): Promise<void>;
}

export async function openSession(
  cliPort: string,
  profile: LiveProfile,
  context: OpenContext,
  hold: Held["hold"],
): Promise<Session> {
  const port = await context.step("Open the radar's command port", () => CommandPort.open(cliPort));
  hold(() => port.close());
  return {
    port,
    async configure() {
      await context.step("Reach the radar", () => greetRadar(port, profile.board, context));
      await context.step("Send the profile", () => sendProfile(port, profile, context));
    },
    start() {
      hold(() => port.send("sensorStop", STOP_MS));
      return startSensor(port, profile);
    },
  };
}

async function greetRadar(port: CommandPort, board: Board, context: OpenContext): Promise<void> {
  const platform = /Platform\s*:\s*(\S+)/.exec(await port.greet())?.[1] ?? "";
  const chip = boardOfChip(platform)?.chip;
  if (chip && chip !== board.chip)
    context.warn(`The radar calls itself ${platform}, but the rig says ${board.title}. Check the board in the rig.`);
}

/** Stops whatever the board was doing and gives it the profile. Only the board's own reply refuses a line. */
async function sendProfile(port: CommandPort, { name, lines }: LiveProfile, context: OpenContext): Promise<void> {
  await port.send("sensorStop");
  await port.send("flushCfg");
  for (const line of lines) {
    const reply = await port.send(line.text);
    const where = `line ${line.number} of ${name}, "${line.text}"`;
    if (reply.verdict === "unknown") {
      throw new UserError(
        `The radar does not know ${where}. Check its spelling, and that the profile is for the firmware on the board.`,
      );
    }
    if (reply.verdict === "rejected") {
      throw new UserError(
        `The radar rejected ${where} (${reasonOf(reply)}). Mend the line, or use a profile for the board's SDK version.`,
      );
    }
    if (reply.remarks.some((remark) => remark.startsWith("Ignored")))
      context.warn(`The radar ignored ${where} (${reasonOf(reply)}).`);
  }
}

async function startSensor(port: CommandPort, { name }: LiveProfile): Promise<void> {
  const reply = await port.send("sensorStart");
  if (reply.verdict === "done") return;
  throw new UserError(
    `The radar rejected "sensorStart" with ${name} (${reasonOf(reply)}). Use a complete profile for the board's firmware, and press its reset button.`,
  );
}

/** How long a radar may send nothing before its connection counts as dead. */
export const longestSilenceS = (radar: Radar): number => SILENCE_S + 2 / radar.frameRateHz;

const reasonOf = ({ remarks }: Reply) =>
  remarks
    .join("; ")
    .replace(/\p{Cc}/gu, "")
    .slice(0, 200);
