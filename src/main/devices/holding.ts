/** What an open device or emulator must give back. */
export interface Held {
  hold: (undo: () => unknown) => void;
  /** Undoes it all once, last first. Never rejects. */
  close: () => Promise<void>;
}

/** Opens something in several steps. If one fails, whatever the earlier ones hold is given back. */
export async function holding<Opened>(open: (held: Held) => Promise<Opened>): Promise<Opened> {
  const undos: (() => unknown)[] = [];
  let closing: Promise<void> | undefined;
  async function undoAll(): Promise<void> {
    for (const undo of undos.toReversed())
      await Promise.resolve()
        .then(undo)
        .catch(() => {});
  }
  const close = () => (closing ??= undoAll());
  try {
    return await open({ hold: (undo) => void undos.push(undo), close });
  } catch (error) {
    await close();
    throw error;
  }
}
