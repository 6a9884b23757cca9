// These run in the page, so each stands alone.

export interface Reaction {
  /** Until the next frame has been painted. */
  paintedS: number;
  /** Until every call that it led to has been answered, and that has been painted too. */
  settledS: number;
}

declare global {
  var stopwatch: {
    painted(): Promise<void>;
    /** Times an action, until `selector` matches as well. */
    time(act: () => void, selector?: string): Promise<Reaction>;
  };
}

export function installStopwatch(): void {
  let [unanswered, heardAtMs] = [0, 0];
  globalThis.WebSocket = class extends WebSocket {
    constructor(url: string | URL) {
      super(url);
      // An event would count as an answer, so timing is sound only while the app has no news.
      this.addEventListener("message", () => {
        unanswered = Math.max(0, unanswered - 1);
        heardAtMs = performance.now();
      });
    }

    override send(data: Parameters<WebSocket["send"]>[0]): void {
      unanswered++;
      super.send(data);
    }
  };
  const painted = (): Promise<void> => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  globalThis.stopwatch = {
    painted,
    async time(act, selector = "body") {
      const startMs = performance.now();
      act();
      await painted();
      const paintedMs = performance.now();
      let settledMs = paintedMs;
      // One answer may lead to the next call, so it is over only after some frames without any.
      for (let calmFrames = 0; calmFrames < 3;) {
        const isBusy = unanswered > 0 || heardAtMs > settledMs || !document.querySelector(selector);
        await painted();
        calmFrames = isBusy ? 0 : calmFrames + 1;
        if (isBusy) settledMs = performance.now();
      }
      return { paintedS: (paintedMs - startMs) / 1000, settledS: (settledMs - startMs) / 1000 };
    },
  };
}

/** Goes to an address, and gives the seconds until it shows `selector` and all that it asked for. */
export async function timeOpening({ hash, selector }: { hash: string; selector: string }): Promise<number> {
  return (await stopwatch.time(() => (location.hash = hash), selector)).settledS;
}

/** The tracks of Review that should have a trace, and have a line across less than a quarter of their width. */
export function blankTracks(): string[] {
  const isBlank = (figure: Element): boolean => {
    const canvas = figure.querySelector("canvas")!;
    const { width, height } = canvas;
    if (width === 0) return true;
    const { data } = canvas.getContext("2d")!.getImageData(0, 0, width, height);
    const inked = new Set<number>();
    for (let pixel = 0; pixel < width * height; pixel++) if (data[4 * pixel + 3] > 160) inked.add(pixel % width);
    return inked.size < width / 4;
  };
  const figures = [...document.querySelectorAll(".timeline figure")];
  return figures.flatMap((figure) =>
    /^(Time|Labels)$/.test(figure.ariaLabel!) || !isBlank(figure) ? [] : figure.ariaLabel!,
  );
}

export async function timeKeys(keys: string[]): Promise<Reaction[]> {
  const viewNow = (): string => JSON.stringify(document.querySelector<HTMLElement>(".timeline")!.dataset);
  const reactions = [];
  for (const key of keys) {
    const view = viewNow();
    const press = (): unknown => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    const reaction = await stopwatch.time(press);
    if (viewNow() !== view) reactions.push(reaction);
  }
  return reactions;
}

/** Each radar frame that the Record screen paints, with the time since its first packet came. */
export async function watchFrames(durationS: number): Promise<{ frame: number; latencyS: number }[]> {
  const drawn = [];
  const { dataset } = document.querySelector<HTMLElement>(".live-panels")!;
  for (const endMs = performance.now() + 1000 * durationS; performance.now() < endMs;) {
    await new Promise(requestAnimationFrame);
    const [frame, arrivedAtMs] = [Number(dataset.frames), Number(dataset.arrivedAtMs)];
    if (frame === drawn.at(-1)?.frame) continue;
    const entry = { frame, latencyS: (Date.now() - arrivedAtMs) / 1000 };
    drawn.push(entry);
    setTimeout(() => (entry.latencyS = (Date.now() - arrivedAtMs) / 1000));
  }
  return drawn;
}
