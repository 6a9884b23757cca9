import { DATA_HEADER_BYTES, isPlausible, PAYLOAD_BYTES, readDataHeader } from "../../ti/card-packets.ts";
import { bufferedReader, type ByteSource } from "../byte-source.ts";
import type { StoredPacket } from "./packet-stream.ts";
import { isPcap, udpDatagrams } from "./pcap.ts";

/** A way to store the card's packets as they came. */
export interface PacketContainer {
  title: string;
  recognises(head: Buffer): boolean;
  packets(file: ByteSource, warn: (text: string) => void): Iterable<StoredPacket>;
}

const STUDIO_HEADER_BYTES = 14;

/** Older versions of mmWave Studio: sequence u32, payload length u32, stream offset u48, payload. */
const studioPackets: PacketContainer = {
  title: "TI DCA1000 capture with packet headers",
  recognises(head) {
    const first = studioHeader(head);
    if (!first || first.bytes < 1024) return false;
    const rest = head.subarray(STUDIO_HEADER_BYTES + first.bytes);
    return rest.length < STUDIO_HEADER_BYTES || studioHeader(rest) !== undefined;
  },
  *packets(file, warn) {
    const view = bufferedReader(file);
    for (let at = 0; at + STUDIO_HEADER_BYTES < file.length;) {
      const header = studioHeader(view(at, STUDIO_HEADER_BYTES));
      if (!header) return warn(`is damaged at byte ${at} of ${file.length}, so only what comes before is read.`);
      const position = at + STUDIO_HEADER_BYTES;
      yield { offset: header.offset, bytes: Math.min(header.bytes, file.length - position), position };
      at = position + header.bytes;
    }
  },
};

function studioHeader(bytes: Buffer) {
  if (bytes.length < STUDIO_HEADER_BYTES) return undefined;
  const header = { sequence: bytes.readUInt32LE(0), bytes: bytes.readUInt32LE(4), offset: bytes.readUIntLE(8, 6) };
  return isPlausible(header, header.bytes) ? header : undefined;
}

/** The card's data is told from other traffic by its header, as its ports can be changed. */
const pcapPackets: PacketContainer = {
  title: "TI DCA1000 network capture",
  recognises: isPcap,
  *packets(file) {
    let dataPort: number | undefined;
    for (const { port, datagram, position } of udpDatagrams(file)) {
      const bytes = datagram.length - DATA_HEADER_BYTES;
      if (bytes <= 0) continue;
      const header = readDataHeader(datagram);
      if (!isPlausible(header, bytes)) continue;
      if (bytes >= 1024 && header.offset === (header.sequence - 1) * bytes) dataPort ??= port;
      if (port === dataPort) yield { offset: header.offset, bytes, position: position + DATA_HEADER_BYTES };
    }
  },
};

/** Further back than any network reorders packets. */
const RESTART_BYTES = 1000 * PAYLOAD_BYTES;

/** The packets of a file's first recording. A second would land on top of it, as the card counts from 0 again. */
export function* firstRecording(
  packets: Iterable<StoredPacket>,
  warn: (text: string) => void,
): Generator<StoredPacket> {
  let furthest = 0;
  for (const packet of packets) {
    if (packet.offset + RESTART_BYTES < furthest)
      return warn("holds more than one recording, and only the first is read.");
    furthest = Math.max(furthest, packet.offset);
    yield packet;
  }
}

export const PACKET_CONTAINERS: readonly PacketContainer[] = [pcapPackets, studioPackets];

export const holdsPackets = (head: Buffer): boolean =>
  PACKET_CONTAINERS.some((container) => container.recognises(head));
