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
const HALF_FAN_RAD = (HALF_FAN_DEG * Math.PI) / 180;
const MARGIN = { side: 30, top: 20, bottom: 54 };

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

function pointOf({ originX, originY, radius, maxRangeM }: Fan, position: Position): [number, number] {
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
  const circle = (x: number, y: number, radius: number): void => {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
  };
  Object.assign(context, { fillStyle: "#fff", strokeStyle: "#fff", lineWidth: 1.5, font: `600 ${theme.font}` });
  for (const point of map?.points ?? []) {
    circle(...pointOf(fan, point), 1.2);
    context.fill();
  }
  Object.assign(context, { shadowColor: "#000", shadowBlur: 3 });
  for (const { label, position } of taped) {
    const [x, y] = pointOf(fan, position);
    circle(x, y, 10);
    context.stroke();
    context.fillText(label, x, y + 20, 80);
  }
  for (const { id, position } of found) {
    const [x, y] = pointOf(fan, position);
    context.stroke(new Path2D(`M${x - 4} ${y - 4}l8 8m0 -8l-8 8`));
    context.save();
    Object.assign(context, { shadowBlur: 0, strokeStyle: personColour(id), lineWidth: 3 });
    circle(x, y - 22, 9);
    context.fill();
    context.stroke();
    context.fillStyle = "#16212a";
    context.fillText(String(id), x, y - 21.5);
    context.restore();
  }
  Object.assign(context, { shadowBlur: 0, font: theme.font });
}

function drawColourBar({ context, theme }: Surface, { originX, originY, radius }: Fan): void {
  const [barWidth, y] = [Math.min(120, Math.round(radius * 0.6)), originY + 34];
  const left = originX - barWidth / 2;
  for (let x = 0; x < barWidth; x++) {
    context.fillStyle = mapColour(x / (barWidth - 1));
    context.fillRect(left + x, y - 4, 1.5, 8);
  }
  Object.assign(context, { fillStyle: theme.muted, textAlign: "right" });
  context.fillText(`−${SHOWN_DB} dB`, left - 6, y);
  context.textAlign = "left";
  context.fillText("0 dB", left + barWidth + 6, y);
}
