import { UserError } from "#core/errors.ts";
import type { Scene } from "#core/simulate/scene.ts";
import { participantCode } from "#core/simulate/worn-sensors.ts";
import { DEVICE_TITLES, type RadarSettings, type Rig, type SensorSettings } from "#shared/rig.ts";
import { openContec } from "./contec/driver.ts";
import type { Connection, OpenContext } from "./device.ts";
import { openPosition2GoApart } from "./position2go/apart.ts";
import { openShimmer3 } from "./shimmer3/driver.ts";
import { openSimulated } from "./simulated/driver.ts";
import { openTiDca1000 } from "./ti-dca1000/driver.ts";
import { openTiUart } from "./ti-uart/driver.ts";

/** What opens and fails as one: a sensor, a radar, or radars that take turns. */
export interface RigDevice {
  title: string;
  /** Who wears it. */
  participant?: string;
  open(context: OpenContext): Promise<Connection>;
}

/** The rig's devices, the radars first. */
export function devicesOf(rig: Rig, findScene: (name: string) => Scene): RigDevice[] {
  const sensors = rig.references.map((settings) => {
    const participant = settings.participant ?? participantCode(0);
    const title = `${DEVICE_TITLES[settings.device]} (${participant})`;
    return { title, participant, open: (context: OpenContext) => openSensor(settings, context) };
  });
  const open = async (context: OpenContext): Promise<Connection> =>
    withCalibration(await openRadars(rig.radars, findScene, context), rig.radars, context);
  const [first, ...others] = rig.radars;
  if (others.length > 0 && rig.radars.some(({ device }) => device !== "position2go")) {
    throw new UserError(
      "A rig holds one radar, or several Position2Go that take turns. Other radars would jam each other.",
    );
  }
  return [{ title: DEVICE_TITLES[first.device], open }, ...sensors];
}

async function openRadars(
  radars: RadarSettings[],
  findScene: (name: string) => Scene,
  context: OpenContext,
): Promise<Connection> {
  const [settings] = radars;
  switch (settings.device) {
    case "ti-dca1000":
      return openTiDca1000(settings, context);
    case "ti-uart":
      return openTiUart(settings, context);
    case "position2go":
      return openPosition2GoApart(
        radars.filter((radar) => radar.device === "position2go"),
        context,
      );
    case "simulated":
      return openSimulated(await context.step("Read the scene", () => findScene(settings.scene)), context);
  }
}

function withCalibration(connection: Connection, radars: RadarSettings[], context: OpenContext): Connection {
  const streams = connection.streams.map((stream, i) => {
    const antennaGains = radars.at(i)?.antennaGains;
    if (stream.type !== "radar" || !antennaGains) return stream;
    if (antennaGains.length === 2 * stream.radar.antennas.length)
      return { ...stream, radar: { ...stream.radar, antennaGains } };
    context.warn("Its calibration was made for other antennas, and is not used. Calibrate it again.");
    return stream;
  });
  return { ...connection, streams };
}

function openSensor(settings: SensorSettings, context: OpenContext): Promise<Connection> {
  switch (settings.device) {
    case "shimmer3":
      return openShimmer3(settings, context);
    case "contec":
      return openContec(settings, context);
  }
}
