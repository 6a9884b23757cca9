import { expect, test } from "vitest";
import { LiveSensor } from "#core/pipeline/live-sensor.ts";

const RATE_HZ = 32;

function beltBpm(breathsAt: (timeS: number) => number) {
  const belt = new LiveSensor({ name: "Belt", participant: "P01", kind: "breath", sampleRateHz: RATE_HZ }, 30);
  const samples = Float32Array.from(
    { length: 30 * RATE_HZ },
    (_, n) => -Math.cos(2 * Math.PI * breathsAt(n / RATE_HZ)),
  );
  belt.push(0, samples, 0);
  return belt.view(0).bpm;
}

test("a belt's live rate leaves a breath hold out, as the radar's does", () => {
  // A breath every 4 s, held from 8 s to 20 s.
  expect(beltBpm((timeS) => (Math.min(timeS, 8) + Math.max(0, timeS - 20)) / 4)).toBeCloseTo(15, 0);
});

test("slow breathing is no breath hold", () => {
  expect(beltBpm((timeS) => timeS / 11)).toBeCloseTo(60 / 11, 0);
});
