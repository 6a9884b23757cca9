import { clamp } from "#core/dsp/statistics.ts";
import type { SimulatedPerson } from "#core/simulate/person.ts";
import type { Shimmer3Settings } from "#shared/rig.ts";
import { emulateSensor, type Firmware, type SensorEmulatorOptions, type SerialEmulator } from "../serial/emulator.ts";
import {
  ACK,
  CHANNELS,
  type ChipSample,
  CLOCK_HZ,
  CLOCK_WRAP,
  type Command,
  COMMANDS,
  encodePacket,
  FRESH,
  FULL_SCALE,
  gainOf,
  IN_STREAM,
  millivoltsPerCount,
  REFUSED,
  STATUS,
  STATUS_BITS,
} from "./codec.ts";

/** So that even a short trial meets the clock's wrap. */
const FIRST_TICKS = CLOCK_WRAP - CLOCK_HZ / 2;
const ECG_OFFSET_MV = 5;
const RESPIRATION_OFFSET_MV = 80;
const RESPIRATION_MV = 0.5;

export interface Shimmer3EmulatorOptions extends SensorEmulatorOptions {
  /** How often it sends a status message between its packets. */
  statusEveryS?: number;
}

export function emulateShimmer3(options: Shimmer3EmulatorOptions): Promise<SerialEmulator<Shimmer3Settings>> {
  return emulateSensor("shimmer3", options, (wearer) => logAndStream(wearer, options.statusEveryS ?? 10));
}

/** LogAndStream 0.16.0 on an ExG unit, with both chips at 24 bits. */
function logAndStream(wearer: SimulatedPerson | undefined, statusEveryS: number): Firmware {
  return ({ send, sendPacket, every }) => {
    const registers = [Buffer.alloc(10), Buffer.alloc(10)];
    let divider = 640;
    let channels: number[] = [];
    let stopStreaming: (() => void) | undefined;
    let pending = Buffer.alloc(0);

    function convert(chip: number, millivolts: number | undefined): ChipSample {
      const count = Math.round((millivolts ?? Infinity) / millivoltsPerCount(gainOf(registers[chip])));
      const first = clamp(count, -FULL_SCALE, FULL_SCALE);
      return { status: FRESH, counts: [first, first >> 1] };
    }

    function sample(index: number, timeS: number): void {
      const chips = [
        convert(0, wearer && ECG_OFFSET_MV + wearer.ecgMv(timeS)),
        convert(1, wearer && RESPIRATION_OFFSET_MV + RESPIRATION_MV * wearer.belt(timeS)),
      ];
      sendPacket(encodePacket({ ticks: FIRST_TICKS + index * divider, chips }));
      if ((index + 1) % Math.round((statusEveryS * CLOCK_HZ) / divider) > 0) return;
      send([ACK, IN_STREAM, STATUS, STATUS_BITS.sensing | STATUS_BITS.streaming]);
    }

    /** Each gives what follows its response's code. */
    const handlers: Record<Command, (args: Buffer) => number[] | undefined> = {
      hardware: () => [3],
      firmware: () => [3, 0, 0, 0, 16, 0],
      expansionBoard: () => [3, 47, 4, 0],
      expansionPower: () => undefined,
      inquiry: () => [divider & 0xff, divider >> 8, 0, 0, 0, 0, channels.length, 1, ...channels],
      setRate: (args) => void (divider = args.readUInt16LE(0) || divider),
      setSensors: ([first]) => void (channels = first === 0x18 ? Object.values(CHANNELS) : []),
      writeRegisters: (args) => void args.copy(registers[args[0] & 1], 0, 3),
      readRegisters: ([chip]) => [10, ...registers[chip & 1]],
      start: () => void (stopStreaming = every(CLOCK_HZ / divider, sample)),
      stop() {
        stopStreaming?.();
        stopStreaming = undefined;
        return undefined;
      },
    };
    const names = Object.keys(COMMANDS) as Command[];

    return (bytes) => {
      pending = Buffer.concat([pending, bytes]);
      while (pending.length > 0) {
        const name = names.find((candidate) => COMMANDS[candidate].code === pending[0]);
        const length = 1 + (name ? COMMANDS[name].argumentBytes : 0);
        if (pending.length < length) return;
        const args = pending.subarray(1, length);
        pending = pending.subarray(length);
        if (!name) continue;
        if (stopStreaming && name !== "stop") send([REFUSED]);
        else send([ACK, COMMANDS[name].response ?? [], handlers[name](args) ?? []].flat());
      }
    };
  };
}
