import type { JSX } from "react";
import { farthestRangeM, toCartesianM } from "#core/radar/radar.ts";
import { sceneRadars } from "#core/simulate/radar-presets.ts";
import type { Place, Scene } from "#core/simulate/scene.ts";
import { personColour } from "#report/palette.ts";
import { countText, numberText, positionText } from "#shared/text.ts";

const [RADIUS, SIDE, TOP, BOTTOM] = [170, 18, 18, 20];

/** The scene from above, with the first radar at the bottom. */
export function FloorPlan({ scene }: { scene: Scene }): JSX.Element {
  const { people, clutter, fans } = scene;
  const radars = sceneRadars(scene);
  const echoes = people.map(({ rangeM, wallEchoes }) =>
    wallEchoes.map(({ extraRangeM, azimuthDeg }) => ({ rangeM: rangeM + extraRangeM, azimuthDeg })),
  );
  const places = [...people, ...people.flatMap(({ moves }) => moves), ...echoes.flat(), ...clutter, ...fans];
  const farthestM = Math.max(1.5, ...places.map(({ rangeM }) => rangeM + 0.2));
  const stepM = [0.5, 1, 2, 5, 10, 25].find((m) => farthestM <= 5 * m)!;
  const ringsM = Array.from({ length: Math.ceil(farthestM / stepM) }, (_, i) => (i + 1) * stepM);
  const scale = RADIUS / ringsM.at(-1)!;
  const pointOf = (place: Place): string => {
    const { xM, yM } = toCartesianM(place);
    return `${xM * scale},${-yM * scale}`;
  };
  const at = (place: Place): string => `translate(${pointOf(place)})`;
  const arc = (rangeM: number): string => `M${-rangeM * scale},0a1,1 0 0 1 ${2 * rangeM * scale},0`;
  const seenM = farthestRangeM(radars[0]);
  const summary = people.map((person, i) => `person ${i + 1} at ${positionText(person)}`).join("; ");

  return (
    <figure className="panel floor-plan">
      <svg
        viewBox={`${-RADIUS - SIDE} ${-RADIUS - TOP} ${2 * (RADIUS + SIDE)} ${RADIUS + TOP + BOTTOM}`}
        role="img"
        aria-label={`Floor plan: ${summary || "nobody"}`}
      >
        <path className="seen" d={arc(Math.min(seenM, ringsM.at(-1)!))} />
        {ringsM.map((rangeM) => (
          <g key={rangeM} className="grid">
            <path d={arc(rangeM)} />
            <text x={rangeM * scale} y={12}>
              {rangeM} m
            </text>
          </g>
        ))}
        {[-60, -30, 0, 30, 60].map((azimuthDeg) => (
          <g key={azimuthDeg} className="grid">
            <path d={`M0,0L${pointOf({ rangeM: RADIUS / scale, azimuthDeg })}`} />
            <text transform={at({ rangeM: (RADIUS + 8 + Math.abs(azimuthDeg) / 7) / scale, azimuthDeg })}>
              {numberText(azimuthDeg, 0)}°
            </text>
          </g>
        ))}
        {radars.map(({ pose }, i) => (
          <rect key={i} x={(pose?.xM ?? 0) * scale - 5} y={-(pose?.yM ?? 0) * scale} width={10} height={4} />
        ))}
        {clutter.map((reflector, i) => (
          <text key={i} transform={at(reflector)}>
            ■<title>Reflector {i + 1}</title>
          </text>
        ))}
        {fans.map((fan, i) => (
          <text key={i} transform={at(fan)}>
            ▲<title>Fan {i + 1}</title>
          </text>
        ))}
        {people.map((person, i) => (
          <g key={i} className="person" stroke={personColour(i + 1)}>
            <polyline
              points={[person, ...person.moves.toSorted((a, b) => a.startS - b.startS)].map(pointOf).join(" ")}
            />
            {echoes[i].map((echo, e) => (
              <circle key={e} className="echo" r={6} transform={at(echo)} />
            ))}
            <circle r={9} transform={at(person)} />
            <text transform={at(person)}>{i + 1}</text>
          </g>
        ))}
      </svg>
      <figcaption>
        <small>
          ■ reflector, ▲ fan; a dotted ring is a wall echo, and a line a move. {countText(radars.length, "radar")} of{" "}
          {countText(radars[0].antennas.length, "antenna")}, at {numberText(radars[0].frameRateHz)} frames a second,
          with a reach of {numberText(seenM)} m.
        </small>
      </figcaption>
    </figure>
  );
}
