import type { Room } from "#core/evaluate/trial.ts";
import type { CountEvidence, PowerMap } from "#core/localize/localizer.ts";
import { type Position, toCartesianM } from "#core/radar/radar.ts";
import type { Drawing, Shape } from "../document.ts";
import { plain } from "../format.ts";
import { mapColour } from "../palette.ts";
import { type Area, axisAround, AXIS_ROOM, border, frameOf, xGrid, xTitle, yGrid, yTitle } from "./axes.ts";
import {
  box,
  circle,
  fitted,
  INK,
  label,
  MUTED_INK,
  PLOT_WIDTH,
  type Point,
  polygon,
  polyline,
  segment,
  TEXT_SIZE,
  textWidth,
} from "./ink.ts";

const FLOOR_DB = -30;
const LEVELS = 15;
const MOST_BARS = 12;

const toDb = (power: number): number => Math.max(FLOOR_DB, 10 * Math.log10(power || 0));
const levelColour = (level: number): string => mapColour((level + 0.5) / LEVELS);

/** The localizer's map, with the people found (×) and the taped positions (○). */
export function mapPlot(whole: PowerMap, room: Room): Drawing {
  const map = cropped(whole, [...room.found, ...room.taped]);
  const shapes = map.azimuthsDeg.length > 1 ? fanShapes(map, room) : profileShapes(map, room);
  return { width: PLOT_WIDTH, height: 270 + AXIS_ROOM.bottom, shapes };
}

/** A radar sees much further than a room is long, so the map ends a little behind the furthest person. */
function cropped(map: PowerMap, places: readonly Position[]): PowerMap {
  if (places.length === 0) return map;
  const reachM = 1 + 1.2 * Math.max(...places.map(({ rangeM }) => rangeM));
  return { ...map, rangesM: map.rangesM.filter((rangeM, r) => r < 2 || rangeM <= reachM) };
}

function fanShapes(map: PowerMap, room: Room): Shape[] {
  const [ranges, azimuths] = [edges(map.rangesM), edges(map.azimuthsDeg)];
  const reachM = Math.max(ranges[ranges.length - 1], ...[...room.found, ...room.taped].map((place) => place.rangeM));
  const x = { title: "Across (m)", min: -reachM, max: reachM };
  const y = { title: "Ahead of the radar (m)", min: 0, max: reachM };
  const frame = frameOf({ left: AXIS_ROOM.left, top: 10, right: AXIS_ROOM.left + 520, bottom: 270 }, x, y);
  const pointOf = (position: Position): Point => {
    const { xM, yM } = toCartesianM(position);
    return [frame.x(xM), frame.y(Math.max(0, yM))];
  };
  const sector = (near: number, far: number, first: number, end: number): string => {
    const arc = azimuths.slice(first, end + 1).filter((_, i, all) => i % 3 === 0 || i === all.length - 1);
    const along = (rangeM: number): Point[] =>
      arc.map((azimuthDeg) => pointOf({ rangeM: Math.max(0, rangeM), azimuthDeg }));
    return polygon([...along(near), ...along(far).reverse()]);
  };

  // One path a colour, and neighbouring cells of one colour as one sector, keep the file small.
  const columns = map.azimuthsDeg.length;
  const paths = Array.from({ length: LEVELS }, () => "");
  paths[0] = sector(ranges[0], ranges[ranges.length - 1], 0, columns);
  map.rangesM.forEach((_, r) => {
    const levelAt = (a: number): number =>
      Math.min(LEVELS - 1, Math.floor(LEVELS * (1 - toDb(map.power[r * columns + a]) / FLOOR_DB)));
    for (let first = 0, end = 1; first < columns; first = end++) {
      while (end < columns && levelAt(end) === levelAt(first)) end++;
      if (levelAt(first) > 0) paths[levelAt(first)] += sector(ranges[r], ranges[r + 1], first, end);
    }
  });
  return [
    ...xGrid(frame, x),
    ...yGrid(frame, y),
    ...paths.map((d, level) => ({ d, fill: levelColour(level), stroke: levelColour(level), width: 0.3 })),
    border(frame),
    ...placeShapes(room, pointOf),
    xTitle(frame, x.title),
    yTitle(frame, y.title),
    ...colourBar({ left: PLOT_WIDTH - 44, right: PLOT_WIDTH - 30, top: frame.top, bottom: frame.bottom }),
  ];
}

function profileShapes(map: PowerMap, room: Room): Shape[] {
  const x = axisAround("Range (m)", [map.rangesM, [...room.found, ...room.taped].map((place) => place.rangeM)], 1);
  const y = { title: "Power relative to the peak (dB)", min: FLOOR_DB, max: 10 };
  const frame = frameOf({ left: AXIS_ROOM.left, top: 10, right: PLOT_WIDTH - 14, bottom: 270 }, x, y);
  const d = polyline(map.rangesM.map((rangeM, r) => [frame.x(rangeM), frame.y(toDb(map.power[r]))]));
  const axes = [...xGrid(frame, x), ...yGrid(frame, y), border(frame), xTitle(frame, x.title), yTitle(frame, y.title)];
  return [...axes, { d, stroke: INK, width: 1.2 }, ...placeShapes(room, ({ rangeM }) => [frame.x(rangeM), frame.y(5)])];
}

/** Black in a white halo, which shows on every colour of the scale. */
function placeShapes({ found, taped }: Room, pointOf: (position: Position) => Point): Shape[] {
  const mark = (d: string, name: string, x: number, y: number): Shape[] => {
    const half = textWidth(name, TEXT_SIZE - 2) / 2 + 1;
    return [
      { d, stroke: "#fff", width: 3.2 },
      { d, stroke: INK, width: 1.3 },
      { d: box(x - half, y - 8.5, x + half, y + 2), fill: "#fff" },
      label(name, x, y, { anchor: "middle", size: TEXT_SIZE - 2 }),
    ];
  };
  return [
    ...taped.flatMap((place) => {
      const [x, y] = pointOf(place);
      return mark(circle(x, y, 7), fitted(place.participant, 60), x, y + 19);
    }),
    ...found.flatMap((person) => {
      const [x, y] = pointOf(person);
      return mark(segment(x - 3, y - 3, x + 3, y + 3) + segment(x - 3, y + 3, x + 3, y - 3), `${person.id}`, x, y - 12);
    }),
  ];
}

function colourBar(area: Area): Shape[] {
  const axis = { title: "Power relative to the peak (dB)", min: FLOOR_DB, max: 0 };
  const frame = frameOf(area, axis, axis);
  const edge = (level: number): number => frame.y(FLOOR_DB * (1 - level / LEVELS));
  const steps = Array.from({ length: LEVELS }, (_, level) => ({
    d: box(area.left, edge(level + 1), area.right, edge(level)),
    fill: levelColour(level),
  }));
  return [...yGrid(frame, axis), ...steps, border(area), yTitle(area, axis.title)];
}

/** The borders of the cells around some centres. */
function edges(centres: readonly number[]): number[] {
  const inner = centres.slice(1).map((centre, i) => (centre + centres[i]) / 2);
  const [first, last] = [centres[0], centres[centres.length - 1]];
  return [2 * first - (inner.at(0) ?? first), ...inner, 2 * last - (inner.at(-1) ?? last)];
}

/** A bar for each candidate, filled if it was counted as a person, and the level that it had to pass. */
export function evidencePlot({ bars, threshold, unit }: CountEvidence): Drawing {
  const shown = bars.filter((bar) => Number.isFinite(bar.value)).slice(0, MOST_BARS);
  const y = axisAround(fitted(`Strength (${unit})`, 165), [shown.map((bar) => bar.value), [0, threshold ?? 0]], 0.01);
  const area = { left: AXIS_ROOM.left, top: 10, right: PLOT_WIDTH - 110, bottom: 150 };
  const frame = frameOf(area, { min: 0, max: Math.max(4, shown.length) }, y);
  const drawn = shown.flatMap(({ label: name, value, accepted }, i): Shape[] => {
    const d = box(frame.x(i + 0.3), frame.y(value), frame.x(i + 0.7), frame.y(0));
    const size = TEXT_SIZE - 2;
    const lines = name
      .replaceAll(/-(?=\d)/g, "−")
      .split(/[,:] /, 3)
      .map((line) => fitted(line, frame.x(1) - frame.x(0), size));
    return [
      { d, fill: accepted ? MUTED_INK : "#fff", stroke: INK, width: 0.8 },
      ...lines.map((line, row) =>
        label(line, frame.x(i + 0.5), frame.bottom + 12 + 10 * row, { anchor: "middle", size }),
      ),
    ];
  });
  const level = (value: number): Shape[] => [
    { d: segment(frame.left, frame.y(value), frame.right, frame.y(value)), stroke: INK, dash: [5, 3], width: 1 },
    label(`Threshold ${plain(value)}`, frame.right + 6, frame.y(value) + 4),
  ];
  const axes = [
    ...yGrid(frame, y),
    border(frame),
    yTitle(frame, y.title),
    xTitle({ ...area, bottom: 168 }, "Candidate"),
  ];
  return {
    width: PLOT_WIDTH,
    height: 203,
    shapes: [...axes, ...drawn, ...(threshold === null ? [] : level(threshold))],
  };
}
