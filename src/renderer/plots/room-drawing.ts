import { toRad } from "#core/dsp/phase.ts";
import type { PowerMap } from "#core/localize/localizer.ts";
import { type Position, toCartesianM } from "#core/radar/radar.ts";
import { mapColour, personColour } from "#report/palette.ts";
import { numberText } from "#shared/text.ts";
import type { Surface } from "./Canvas.tsx";
import { powerImage, SHOWN_DB } from "./power-image.ts";

export interface Room {
  map: PowerMap | null | undefined;
  found?: readonly { id: number; position: Position }[] | undefined;
  taped?: readonly { label: string; position: Position }[] | undefined;
  /** How far to show. By default a little past the farthest person. */
  maxRangeM?: number | undefined;
}

const HALF_FAN_DEG = 60;
const HALF_FAN_RAD = toRad(HALF_FAN_DEG);
const MARGIN = { side: 30, top: 20, bottom: 54 };
/** A person's number stands in a disc this far above their cross. */
const DISC_RISE = 22;
const INK = "#16212a";

type Point = [x: number, y: number];

interface Fan {
  originX: number;
  originY: number;
  radius: number;
  maxRangeM: number;
}

export function drawRoom(surface: Surface, room: Room): void {
  const { width, height } = surface;
  const tallest = height - MARGIN.top - MARGIN.bottom;
  const radius = Math.floor(Math.min(tallest, (width / 2 - MARGIN.side) / Math.sin(HALF_FAN_RAD)));
  if (radius < 20) return;
  const originY = Math.round(MARGIN.top + (tallest + radius) / 2);
  const fan = { originX: Math.round(width / 2), originY, radius, maxRangeM: room.maxRangeM ?? fittingRangeM(room) };
  drawPower(surface, fan, room.map);
  drawGrid(surface, fan);
  drawMarks(surface, fan, room);
  if (room.map) drawColourBar(surface, fan);
}

function fittingRangeM({ map, found = [], taped = [] }: Room): number {
  const mapEndM = map?.rangesM.at(-1) ?? 4;
  const farthestM = Math.max(0, ...[...found, ...taped].map(({ position }) => position.rangeM));
  return farthestM > 0 ? Math.max(2, Math.ceil(2 * (farthestM + 0.5)) / 2) : Math.min(mapEndM, 6);
}

function pointOf({ originX, originY, radius, maxRangeM }: Fan, position: Position): Point {
  const { xM, yM } = toCartesianM(position);
  return [originX + (xM / maxRangeM) * radius, originY - (yM / maxRangeM) * radius];
}

function traceArc(context: CanvasRenderingContext2D, fan: Fan, radius: number): void {
  context.arc(fan.originX, fan.originY, radius, -Math.PI / 2 - HALF_FAN_RAD, -Math.PI / 2 + HALF_FAN_RAD);
}

function drawPower({ context }: Surface, fan: Fan, map: Room["map"]): void {
  context.save();
  context.beginPath();
  context.moveTo(fan.originX, fan.originY);
  traceArc(context, fan, fan.radius);
  context.fillStyle = map ? mapColour(0) : "#39424b";
  context.fill();
  context.clip();
  if (map && map.rangesM.length > 0) {
    const { radius, originX, originY, maxRangeM } = fan;
    context.drawImage(powerImage(map, radius, maxRangeM), originX - radius, originY - radius, 2 * radius, radius);
  }
  context.restore();
}

function drawGrid({ context, theme }: Surface, fan: Fan): void {
  Object.assign(context, { strokeStyle: "rgb(255 255 255 / 0.22)", fillStyle: theme.muted, textBaseline: "middle" });
  const stepM = [0.5, 1, 2, 5, 10, 50].find((m) => (m / fan.maxRangeM) * fan.radius >= 34) ?? 100;
  context.beginPath();
  context.textAlign = "right";
  for (let rangeM = stepM; rangeM < fan.maxRangeM + 1e-6; rangeM += stepM) {
    const [x, y] = pointOf(fan, { rangeM, azimuthDeg: -HALF_FAN_DEG });
    context.moveTo(x, y);
    traceArc(context, fan, (rangeM / fan.maxRangeM) * fan.radius);
    context.fillText(`${rangeM} m`, x + 3, y + 12);
  }
  context.textAlign = "center";
  for (const azimuthDeg of [-60, -30, 0, 30, 60]) {
    context.moveTo(fan.originX, fan.originY);
    context.lineTo(...pointOf(fan, { rangeM: fan.maxRangeM, azimuthDeg }));
    const outsideM = fan.maxRangeM * (1 + (10 + Math.abs(azimuthDeg) / 8) / fan.radius);
    context.fillText(`${numberText(azimuthDeg, 0)}°`, ...pointOf(fan, { rangeM: outsideM, azimuthDeg }));
  }
  context.stroke();
  context.fillRect(fan.originX - 7, fan.originY, 14, 4);
  context.fillText("radar", fan.originX, fan.originY + 13);
}

function drawMarks({ context, theme }: Surface, fan: Fan, { map, found = [], taped = [] }: Room): void {
  // A dark edge keeps white readable on the map's yellow.
  const strokeEdged = (path: Path2D): void => {
    Object.assign(context, { strokeStyle: INK, lineWidth: 3.5 }).stroke(path);
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 1.5 }).stroke(path);
  };
  context.save();
  Object.assign(context, { fillStyle: "#fff", lineJoin: "round", lineCap: "round", font: `600 ${theme.font}` });
  for (const point of map?.points ?? []) context.fill(circle(pointOf(fan, point), 1.2));

  const rings = taped.map(({ position }) => pointOf(fan, position));
  const crosses = found.map(({ position }) => pointOf(fan, position));
  const discs = crosses.map(([x, y]): Point => [x, y - DISC_RISE]);
  const taken = [...rings, ...crosses, ...discs];
  taped.forEach(({ label }, i) => {
    strokeEdged(circle(rings[i], 10));
    const place = freePlace(rings[i], Math.min(80, context.measureText(label).width) / 2, taken);
    taken.push(place);
    Object.assign(context, { strokeStyle: INK, lineWidth: 3 }).strokeText(label, ...place, 80);
    context.fillText(label, ...place, 80);
  });
  for (const [x, y] of crosses) strokeEdged(new Path2D(`M${x - 4} ${y - 4}l8 8m0 -8l-8 8`));
  found.forEach(({ id }, i) => {
    const disc = circle(discs[i], 9);
    Object.assign(context, { fillStyle: "#fff", strokeStyle: personColour(id), lineWidth: 3 }).fill(disc);
    context.stroke(disc);
    Object.assign(context, { fillStyle: INK }).fillText(String(id), discs[i][0], discs[i][1] + 0.5);
  });
  context.restore();
}

function circle([x, y]: Point, radius: number): Path2D {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

/** Where a ring's name goes: below it, or to a side if another mark is there. */
function freePlace([x, y]: Point, halfWidth: number, taken: Point[]): Point {
  const places: Point[] = [
    [x, y + 20],
    [x - halfWidth - 14, y],
    [x + halfWidth + 14, y],
  ];
  const isFree = ([placeX, placeY]: Point): boolean =>
    taken.every(([otherX, otherY]) => Math.abs(otherX - placeX) > halfWidth + 10 || Math.abs(otherY - placeY) > 15);
  return places.find(isFree) ?? places[0];
}

function drawColourBar({ context, theme }: Surface, { originX, originY, radius }: Fan): void {
  const [barWidth, y] = [Math.min(120, Math.round(radius * 0.6)), originY + 34];
  const left = originX - barWidth / 2;
  const scale = context.createLinearGradient(left, 0, left + barWidth, 0);
  for (let stop = 0; stop <= 16; stop++) scale.addColorStop(stop / 16, mapColour(stop / 16));
  Object.assign(context, { fillStyle: scale }).fillRect(left, y - 4, barWidth, 8);
  Object.assign(context, { fillStyle: theme.muted, textAlign: "right" });
  context.fillText(`−${SHOWN_DB} dB`, left - 6, y);
  context.textAlign = "left";
  context.fillText("0 dB", left + barWidth + 6, y);
}
