import type { UseQueryResult } from "@tanstack/react-query";
import { useState } from "react";
import type { CallInput, CallName, CallOutput } from "#shared/contract/index.ts";
import { useCall } from "../../host/api.ts";

/** Asks for one thing at a time and shows the last meanwhile, so that a quick zoom queues up nothing that nobody will see. */
export function usePacedCall<Name extends CallName>(
  name: Name,
  input: CallInput<Name> | null,
): UseQueryResult<CallOutput<Name>> {
  const [asked, setAsked] = useState(input);
  const result = useCall(name, asked, { keepPrevious: true });
  if (!result.isFetching && JSON.stringify(asked) !== JSON.stringify(input)) setAsked(input);
  return result;
}
