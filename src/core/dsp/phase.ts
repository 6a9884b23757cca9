/** The same angle, from −π to π. */
export function wrapRad(rad: number): number {
  return rad - 2 * Math.PI * Math.round(rad / (2 * Math.PI));
}

/** Unwraps a phase a sample at a time. */
export function phaseUnwrapper(): (wrappedRad: number) => number {
  let lastRad: number | undefined;
  return (wrappedRad) => (lastRad = lastRad === undefined ? wrappedRad : lastRad + wrapRad(wrappedRad - lastRad));
}

/** The wave goes out and back, so one turn of phase is half a wavelength of motion. */
export function millimetresPerRad(wavelengthM: number): number {
  return (1000 * wavelengthM) / (4 * Math.PI);
}

export function toRad(deg: number): number {
  return (deg * Math.PI) / 180;
}
