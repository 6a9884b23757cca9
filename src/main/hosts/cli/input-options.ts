import type { Command } from "commander";
import { BOARDS } from "#core/radar/boards.ts";
import type { RadarSource } from "#shared/importing.ts";
import { numberFrom, oneOf, repeatable } from "./options.ts";

/** How to read a file of radar data: a capture, or with `signal` one extracted chest signal. */
type InputOptions = Omit<RadarSource, "path" | "picks">;

export interface InputFlags extends Omit<InputOptions, "rateHz" | "channels"> {
  rate?: number;
  channel?: string[];
}

/** The options of every command that reads a radar file. */
export function addInputOptions(command: Command): Command {
  const boards = BOARDS.map(({ name }) => name);
  return command
    .optionsGroup("Reading a radar file:")
    .option("--config <file>", "the profile (default: the side file with the capture's name, else the only one there)")
    .option("--board <name>", boards.join(", "), oneOf(boards))
    .option("--iq-order <order>", "iq or qi, where the profile has it wrong", oneOf(["iq", "qi"]))
    .option(
      "--signal <form>",
      "the file is one chest signal: phase (rad), displacement (mm) or iq",
      oneOf(["phase", "displacement", "iq"]),
    )
    .option("--rate <hz>", "the sample rate, where the file does not say", numberFrom(0.001, 1e7))
    .option("--channel <name>", "the channel to read; twice for I and Q", repeatable(String))
    .optionsGroup("Options:");
}

export function inputOptionsOf({ config, board, iqOrder, signal, rate, channel }: InputFlags): InputOptions {
  return { config, board, iqOrder, signal, rateHz: rate, channels: channel };
}
