import { type JSX, memo } from "react";
import { positionText } from "#shared/text.ts";
import { Canvas } from "./Canvas.tsx";
import { drawRoom, type Room } from "./room-drawing.ts";

/** The room from above, with the radar at the bottom: a map's power, the people found, and their taped positions. */
export const RoomMap = memo(function RoomMap(room: Room): JSX.Element {
  const people = room.found?.map(({ id, position }) => `person ${id} at ${positionText(position)}`).join("; ");
  return <Canvas label={`Map of the room: ${people || "nobody found"}`} draw={(surface) => drawRoom(surface, room)} />;
}, looksSame);

function looksSame({ map, ...marks }: Room, { map: nextMap, ...nextMarks }: Room): boolean {
  return map === nextMap && JSON.stringify(marks) === JSON.stringify(nextMarks);
}
