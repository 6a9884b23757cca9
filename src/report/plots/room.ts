import { clamp } from "#core/dsp/statistics.ts";
import type { Room } from "#core/evaluate/trial.ts";
import type { PowerMap } from "#core/localize/localizer.ts";
import { type Position, toCartesianM } from "#core/radar/radar.ts";
import type { Drawing, Shape } from "../document.ts";
import { type Area, axesShapes, axisAround, AXIS_ROOM, frameOf } from "./axes.ts";
import {
  box,
  circle,
  dots,
  fitted,
  INK,
  label,
  PLOT_WIDTH,
  type Point,
  polygon,
  polyline,
  segment,
  TEXT_SIZE,
  textWidth,
} from "./ink.ts";
import { COLOUR_BAR_ROOM, colourBar, powerAxis, powerShapes, toDb } from "./power-scale.ts";

const FLOOR_DB = -30;

export type Places = Pick<Room, "found" | "taped">;

export interface MapPanel extends Places {
  title: string;
  map: PowerMap;
}

const isFan = ({ azimuthsDeg }: PowerMap): boolean => azimuthsDeg.length > 1;

/** The localizer's map, with the people found (×) and the taped positions (○). */
export function mapPlot(map: PowerMap, places: Places): Drawing {
  const area = {
    left: AXIS_ROOM.left,
    top: 10,
    right: isFan(map) ? AXIS_ROOM.left + 520 : PLOT_WIDTH - 14,
    bottom: 270,
  };
  const shapes = [
    ...mapShapes(map, places, area, reachOfM([{ map, ...places }])),
    ...(isFan(map) ? colourBar(area, FLOOR_DB) : []),
  ];
  return { width: PLOT_WIDTH, height: area.bottom + AXIS_ROOM.bottom, shapes };
}

/** Several localizers' maps to one scale, two in a row. */
export function mapPanels(panels: readonly MapPanel[]): Drawing {
  const [headRoom, columns] = [26, Math.min(2, panels.length)];
  const hasFan = panels.some(({ map }) => isFan(map));
  const pitch = (PLOT_WIDTH - (hasFan ? COLOUR_BAR_ROOM : 14)) / columns;
  const width = pitch - AXIS_ROOM.left - 6;
  const rowPitch = headRoom + width / 2 + AXIS_ROOM.bottom;
  const reachM = reachOfM(panels);
  const shapes = panels.flatMap((panel, p) => {
    const [left, top] = [AXIS_ROOM.left + (p % columns) * pitch, headRoom + Math.floor(p / columns) * rowPitch];
    const area = { left, top, right: left + width, bottom: top + width / 2 };
    // Small fans have no room for names.
    const taped = panel.taped.map((place) => (columns > 1 && isFan(panel.map) ? { ...place, participant: "" } : place));
    return [
      label(fitted(panel.title, width + 40), left, top - 7, { bold: true }),
      ...mapShapes(panel.map, { found: panel.found, taped }, area, reachM),
    ];
  });
  const height = Math.ceil(panels.length / columns) * rowPitch;
  const bar = colourBar({ top: headRoom, bottom: Math.min(height - AXIS_ROOM.bottom, headRoom + 260) }, FLOOR_DB);
  const key = [
    "× found",
    ...(panels.some(({ taped }) => taped.length > 0) ? ["○ true"] : []),
    ...(panels.some(({ map }) => map.points?.length) ? ["white dots: CFAR points"] : []),
  ].join(", ");
  return {
    width: PLOT_WIDTH,
    height: Math.round(height) + 16,
    shapes: [...shapes, ...(hasFan ? bar : []), label(key, AXIS_ROOM.left, height + 10)],
  };
}

/** A radar sees much further than a room is long, so maps end a little behind the furthest person. */
function reachOfM(rooms: readonly (Places & { map: PowerMap })[]): number {
  const mapEndM = Math.max(...rooms.map(({ map }) => edges(map.rangesM).at(-1)!));
  const rangesM = rooms.flatMap(({ found, taped }) => [...found, ...taped].map(({ rangeM }) => rangeM));
  return rangesM.length === 0 ? mapEndM : Math.max(...rangesM, Math.min(mapEndM, 1 + 1.2 * Math.max(...rangesM)));
}

function mapShapes(whole: PowerMap, places: Places, area: Area, reachM: number): Shape[] {
  const map = { ...whole, rangesM: whole.rangesM.filter((rangeM, r) => r < 2 || rangeM <= reachM) };
  return (isFan(map) ? fanShapes : profileShapes)(map, places, area, reachM);
}

function fanShapes(map: PowerMap, places: Places, area: Area, reachM: number): Shape[] {
  const [ranges, azimuths] = [edges(map.rangesM), edges(map.azimuthsDeg)];
  const x = { title: "Across (m)", min: -reachM, max: reachM };
  const y = { title: "Ahead of the radar (m)", min: 0, max: reachM };
  const frame = frameOf(area, x, y);
  const pointOf = (position: Position): Point => {
    const { xM, yM } = toCartesianM(position);
    return [frame.x(xM), frame.y(Math.max(0, yM))];
  };
  const sector = (near: number, far: number, first: number, end: number): string => {
    const arc = azimuths.slice(first, end + 1).filter((_, i, all) => i % 3 === 0 || i === all.length - 1);
    const along = (rangeM: number): Point[] =>
      arc.map((azimuthDeg) => pointOf({ rangeM: clamp(rangeM, 0, reachM), azimuthDeg }));
    return polygon([...along(near), ...along(far).reverse()]);
  };
  const [rows, columns] = [map.rangesM.length, map.azimuthsDeg.length];
  const grid = {
    rows,
    columns,
    power: (r: number, a: number) => map.power[r * columns + a],
    outline: (r: number, first: number, end: number) => sector(ranges[r], ranges[r + 1], first, end),
    ground: sector(ranges[0], ranges[rows], 0, columns),
  };
  const points = (map.points ?? []).filter(({ rangeM }) => rangeM <= reachM).map(pointOf);
  return [
    ...axesShapes(frame, x, y),
    ...powerShapes(grid, FLOOR_DB),
    ...(points.length > 0 ? [dots(points, "#fff", 1.4)] : []),
    ...placeShapes(places, pointOf),
  ];
}

function profileShapes(map: PowerMap, places: Places, area: Area, reachM: number): Shape[] {
  const x = axisAround("Range (m)", [[0, reachM]], 1);
  const y = { ...powerAxis(FLOOR_DB), max: 22 };
  const frame = frameOf(area, x, y);
  const d = polyline(map.rangesM.map((rangeM, r) => [frame.x(rangeM), frame.y(toDb(map.power[r], FLOOR_DB))]));
  return [
    ...axesShapes(frame, x, y),
    { d, stroke: INK, width: 1.2 },
    ...placeShapes(places, ({ rangeM }) => [frame.x(rangeM), frame.y(11)]),
  ];
}

/** Black in a white halo, which shows on every colour of the scale. The middle is left open, for the peak to show. */
function placeShapes({ found, taped }: Places, pointOf: (position: Position) => Point): Shape[] {
  const mark = (d: string): Shape[] => [
    { d, stroke: "#fff", width: 2.4 },
    { d, stroke: INK, width: 1 },
  ];
  const cross = ([x, y]: Point): string =>
    [-1, 1].flatMap((dx) => [-1, 1].map((dy) => segment(x + 2.5 * dx, y + 2.5 * dy, x + 5 * dx, y + 5 * dy))).join("");
  const rings = taped.map((place) => ({ name: fitted(place.participant, 60), at: pointOf(place) }));
  const crosses = found.map((person) => ({ name: `${person.id}`, at: pointOf(person) }));
  return [
    ...rings.flatMap(({ at }) => mark(circle(...at, 8))),
    ...crosses.flatMap(({ at }) => mark(cross(at))),
    ...nameShapes(rings, 20),
    ...nameShapes(crosses, -13),
  ];
}

/** Names that would cover each other share a box, or a mark would seem to be the wrong person's. */
function nameShapes(marks: { name: string; at: Point }[], below: number): Shape[] {
  const size = TEXT_SIZE - 2;
  const half = (name: string): number => textWidth(name, size) / 2 + 1;
  const boxes: { name: string; at: Point }[] = [];
  for (const { name, at } of marks.filter((each) => each.name).toSorted((a, b) => a.at[0] - b.at[0])) {
    const covered = boxes.find(
      (other) =>
        Math.abs(other.at[0] - at[0]) < half(other.name) + half(name) && Math.abs(other.at[1] - at[1]) < size + 2,
    );
    if (covered)
      Object.assign(covered, { name: `${covered.name}, ${name}`, at: [(covered.at[0] + at[0]) / 2, covered.at[1]] });
    else boxes.push({ name, at });
  }
  return boxes.flatMap(({ name, at: [x, y] }) => [
    { d: box(x - half(name), y + below - 8.5, x + half(name), y + below + 2), fill: "#fff" },
    label(name, x, y + below, { anchor: "middle", size }),
  ]);
}

/** The borders of the cells around some centres. */
function edges(centres: readonly number[]): number[] {
  const inner = centres.slice(1).map((centre, i) => (centre + centres[i]) / 2);
  const [first, last] = [centres[0], centres[centres.length - 1]];
  return [2 * first - (inner.at(0) ?? first), ...inner, 2 * last - (inner.at(-1) ?? last)];
}
