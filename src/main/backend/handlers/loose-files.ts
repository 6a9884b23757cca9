import type { Handlers } from "#shared/contract/call.ts";
import type { looseFileCalls } from "#shared/contract/loose-files.ts";
import { writeAtomically } from "../../formats/atomic.ts";
import type { Context } from "../../services/context.ts";
import { requireOutside } from "../../store/workspace.ts";
import { runJob } from "../../workers/pool.ts";

export const looseFileHandlers = ({ workspace, tasks }: Context): Handlers<typeof looseFileCalls> => ({
  scoreFiles: (request) => tasks.run("Scoring the table", (task) => runJob("fileScores", "scoreFiles", request, task)),
  findFileEvents: (request) =>
    tasks.run("Finding beats or breaths", (task) => runJob("fileEvents", "findEvents", request, task)),
  saveFindings({ json, path }) {
    requireOutside(workspace, path);
    return writeAtomically(path, `${json}\n`);
  },
});
