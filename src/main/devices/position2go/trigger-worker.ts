// The process that holds a rig's Position2Go and triggers them.
import { messageOf } from "#core/errors.ts";
import type { Frame } from "#core/radar/radar.ts";
import type { Position2goSettings } from "#shared/rig.ts";
import { type Connection, type DeviceSink, hostTimeS, type OpenContext, type Stream, systemTimeS } from "../device.ts";
import { lineToParent } from "../own-process.ts";
import { loadSerialPort } from "../serial/port.ts";
import { openPosition2Go } from "./driver.ts";

export type ToTrigger = { type: "open"; settings: Position2goSettings[] } | { type: "start" } | { type: "close" };

export type FromTrigger =
  | { type: "ready" }
  | { type: "step"; name: string }
  | { type: "passed" }
  | { type: "warning"; text: string }
  | { type: "opened"; streams: Stream[] }
  | { type: "refused"; text: string }
  /** `arrivedS` is `systemTimeS()`. */
  | { type: "frame"; stream: number; index: number; frame: Frame | null; arrivedS: number };

const parent = lineToParent<FromTrigger, ToTrigger>();
const systemOffsetS = systemTimeS() - hostTimeS();
const warn = (text: string): void => parent.send({ type: "warning", text });
let connection: Connection | undefined;

const context: OpenContext = {
  async step(name, run) {
    parent.send({ type: "step", name });
    const result = await run();
    parent.send({ type: "passed" });
    return result;
  },
  warn,
};

const sink: DeviceSink = {
  frame: (stream, index, frame, arrivedS) =>
    parent.send({ type: "frame", stream, index, frame, arrivedS: arrivedS + systemOffsetS }),
  samples() {},
  warn,
  fail: () => process.exit(1),
};

async function obey(message: ToTrigger): Promise<void> {
  switch (message.type) {
    case "open":
      connection = await openPosition2Go(message.settings, context);
      return parent.send({ type: "opened", streams: connection.streams });
    case "start":
      return connection?.start(sink);
    case "close":
      await connection?.close();
      process.exit();
  }
}

parent.onMessage((message) => {
  obey(message).catch((error: unknown) => parent.send({ type: "refused", text: messageOf(error) }));
});
loadSerialPort().then(
  () => parent.send({ type: "ready" }),
  () => process.exit(1),
);
