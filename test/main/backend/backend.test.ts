import { expect, test, vi } from "vitest";
import { openBackend } from "#main/backend/backend.ts";
import { scratchDir } from "../../support/scratch.ts";

test("a call that comes after the workspace has closed is turned away, and is no fault of ours", async () => {
  const onFault = vi.fn<(error: unknown) => void>();
  const backend = openBackend({ workspaceDir: scratchDir(), onEvent: () => {}, onFault });
  expect(await backend.call("listTrials", {})).toEqual({ ok: true, value: [] });

  await backend.close();

  expect(await backend.call("listTrials", {})).toMatchObject({ ok: false, cancelled: true });
  expect(onFault).not.toHaveBeenCalled();
});
