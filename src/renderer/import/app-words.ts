const FIELDS: Record<string, string> = {
  config: "Profile",
  board: "Board",
  "iq-order": "I/Q order",
  signal: "Signal",
  kind: "Kind",
  channel: "Channel",
  rate: "Sample rate",
};
const VERBS: Record<string, string> = { with: "under", give: "set", add: "set", Try: "Change", or: "or" };
const OPTION = new RegExp(`(${Object.keys(VERBS).join("|")}) --(${Object.keys(FIELDS).join("|")})( iq| qi)?`, "g");

/** The readers name the command line's options, and in the app those are fields. */
export const inAppWords = (message: string): string =>
  message.replaceAll(OPTION, (_, verb: string, option: string) => `${VERBS[verb]} “${FIELDS[option]}”`);
