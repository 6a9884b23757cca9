import { nearestIndex } from "#core/dsp/spans.ts";
import { clamp } from "#core/dsp/statistics.ts";
import type { PowerMap } from "#core/localize/localizer.ts";
import { MAP_SCALE } from "#report/palette.ts";

export const SHOWN_DB = 30;
const MOST_ROWS = 240;

/** The colour scale, as whole pixels. */
const PIXELS = new Uint32Array(Uint8Array.from(MAP_SCALE.flatMap((colour) => [...colour, 255])).buffer);

interface Raster {
  key: string;
  /** For each pixel, the cell of the map that it shows, or −1. */
  cells: Int32Array;
  image: ImageData;
  canvas: OffscreenCanvas;
}

/** One map has the grid of the last, so the pixels' cells are worked out once. */
let raster: Raster | undefined;

/** A map's power from above, twice as wide as high, with the radar at the middle of its foot. Good until the next call. */
export function powerImage(map: PowerMap, radiusPx: number, maxRangeM: number): OffscreenCanvas {
  const rows = Math.min(radiusPx, MOST_ROWS);
  const key = [rows, maxRangeM, map.rangesM, map.azimuthsDeg].join();
  if (raster?.key !== key) {
    const canvas = new OffscreenCanvas(2 * rows, rows);
    raster = { key, canvas, cells: cellsOfPixels(map, rows, maxRangeM), image: new ImageData(2 * rows, rows) };
  }
  const { cells, image, canvas } = raster;
  const [pixels, colours] = [new Uint32Array(image.data.buffer), coloursOf(map.power)];
  for (let pixel = 0; pixel < cells.length; pixel++)
    pixels[pixel] = cells[pixel] < 0 ? PIXELS[0] : colours[cells[pixel]];
  canvas.getContext("2d")!.putImageData(image, 0, 0);
  return canvas;
}

function coloursOf(power: PowerMap["power"]): Uint32Array {
  const colours = new Uint32Array(power.length);
  for (let cell = 0; cell < power.length; cell++) {
    colours[cell] = PIXELS[Math.floor(255 * clamp(1 + (10 * Math.log10(power[cell])) / SHOWN_DB, 0, 1)) || 0];
  }
  return colours;
}

function cellsOfPixels({ rangesM, azimuthsDeg }: PowerMap, rows: number, maxRangeM: number): Int32Array {
  // Tables at a quarter of a pixel and a tenth of a degree spare each pixel two searches.
  const rangeAt = cellsAlong(rangesM, 4 * rows + 1, (quarter) => (quarter / 4 / rows) * maxRangeM);
  const azimuthAt = cellsAlong(azimuthsDeg, 1801, (tenth) => tenth / 10 - 90);
  const cells = new Int32Array(2 * rows * rows).fill(-1);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < 2 * rows; column++) {
      const x = column + 0.5 - rows;
      const y = rows - row - 0.5;
      const radius = Math.sqrt(x * x + y * y);
      if (radius > rows + 1) continue;
      const range = rangeAt[Math.min(4 * rows, Math.round(4 * radius))];
      const azimuth = azimuthsDeg.length > 0 ? azimuthAt[Math.round(900 + (1800 * Math.atan2(x, y)) / Math.PI)] : 0;
      if (range >= 0 && azimuth >= 0) cells[2 * rows * row + column] = range * (azimuthsDeg.length || 1) + azimuth;
    }
  }
  return cells;
}

/** The cell of an axis at each of some values, or −1 for one that is more than a step outside it. */
function cellsAlong(axis: number[], count: number, valueAt: (i: number) => number): Int32Array {
  const step = (axis[axis.length - 1] - axis[0]) / Math.max(1, axis.length - 1);
  return new Int32Array(count).map((_, i) => {
    const index = nearestIndex(axis, valueAt(i));
    return Math.abs(axis[index] - valueAt(i)) <= step ? index : -1;
  });
}
