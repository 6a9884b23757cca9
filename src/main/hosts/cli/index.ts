import { Command, CommanderError } from "commander";
import { messageOf, UserError } from "#core/errors.ts";
import { explainFileError } from "../../formats/file-error.ts";
import { APP_VERSION } from "../../package.ts";
import { COMMANDS } from "./commands/index.ts";
import { clearProgress, printNote } from "./output.ts";

const EXIT_FAILURE = 1;
const EXIT_WRONG_CALL = 2;

async function run(argv: string[]): Promise<void> {
  const program = new Command("chestwave")
    .description(
      "Record, annotate and evaluate FMCW radar trials of breathing and heart rate.\nWithout a command, opens the app.",
    )
    .version(APP_VERSION, "--version")
    .option("--workspace <dir>", "the workspace (default: the one that the app opens)")
    .option("--json", "print one JSON value")
    .showHelpAfterError("Add --help to see how it is called.")
    .enablePositionalOptions()
    .exitOverride();
  // A call that names a command loads that one alone.
  const named =
    argv[0] !== undefined && Object.hasOwn(COMMANDS, argv[0]) ? [COMMANDS[argv[0]]] : Object.values(COMMANDS);
  for (const { register } of await Promise.all(named.map((load) => load()))) register(program);
  const { operands, unknown } = new Command()
    .option("--workspace <dir>")
    .option("--json")
    .exitOverride()
    .parseOptions(argv);
  await program.parseAsync(operands.length + unknown.length === 0 ? [...argv, "open"] : argv, { from: "user" });
}

function report(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : EXIT_WRONG_CALL;
  const path = thrown instanceof Error && "path" in thrown ? String(thrown.path) : "the workspace";
  const error = explainFileError(thrown, `Cannot use ${path}`);
  if (error instanceof UserError) printNote(error.message);
  else if (process.env.CHESTWAVE_DEBUG && error instanceof Error) printNote(error.stack ?? error.message);
  else printNote(`Chestwave itself failed: ${messageOf(error)}. Set CHESTWAVE_DEBUG=1 to see where.`);
  return EXIT_FAILURE;
}

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : report(error)));
// Notes that nobody reads any more must not end the work, which may be a recording.
process.stderr.on("error", () => {});

try {
  await run(process.argv.slice(2));
} catch (error) {
  process.exitCode = report(error);
}
clearProgress();
