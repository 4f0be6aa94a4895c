import type { Animation, Info } from "./types.js";

/** Browsers show a frame of a GIF or APNG this brief for `DEFAULT_DELAY_MS`, and files are made to suit. */
const IGNORED_DELAY_MS = 10;
const DEFAULT_DELAY_MS = 100;
/** Lateness up to this is made up for. Beyond it, as after a hidden tab, the frames would race. */
const MAX_LATENESS_MS = 50;
/** A longer timeout fires at once. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export interface Screen {
  decode(index: number): Promise<ImageBitmap>;
  show(picture: ImageBitmap): void;
  fail(error: unknown): void;
}

/** Decides which frame is shown when. It holds one frame ahead, so a long animation takes no more memory. */
export class Player {
  readonly #info: Info;
  readonly #screen: Screen;
  #index = 0;
  #shownIndex: number | undefined;
  #finishedPlays = 0;
  #isPlaying = false;
  #run = new AbortController();

  constructor(info: Info, screen: Screen) {
    this.#info = info;
    this.#screen = screen;
  }

  get index(): number {
    return this.#index;
  }

  /** Shows that frame, and counts the plays anew. */
  seek(index: number): void {
    this.#index = index;
    this.#finishedPlays = 0;
    this.#restart();
  }

  setPlaying(isPlaying: boolean): void {
    if (isPlaying === this.#isPlaying) return;
    this.#isPlaying = isPlaying;
    if (this.#info.animation) this.#restart();
  }

  stop(): void {
    this.#run.abort();
  }

  #restart(): void {
    this.stop();
    this.#run = new AbortController();
    const { signal } = this.#run;
    this.#play(signal).catch((error: unknown) => {
      if (!signal.aborted) this.#screen.fail(error);
    });
  }

  async #play(signal: AbortSignal): Promise<void> {
    if (this.#shownIndex !== this.#index) {
      this.#show(await this.#screen.decode(this.#index), this.#index, signal);
    }
    const { animation, frameCount } = this.#info;
    let due = performance.now();
    while (animation && this.#isPlaying && !signal.aborted && !this.#hasEnded(animation)) {
      const next = (this.#index + 1) % frameCount;
      const delay = animation.delays[this.#index] ?? 0;
      due = Math.max(due, performance.now() - MAX_LATENESS_MS) + (delay <= IGNORED_DELAY_MS ? DEFAULT_DELAY_MS : delay);
      const [picture] = await Promise.all([this.#screen.decode(next), paintAfter(due)]);
      if (next === 0 && !signal.aborted) this.#finishedPlays++;
      this.#show(picture, next, signal);
    }
  }

  #hasEnded({ loopCount }: Animation): boolean {
    const last = this.#info.frameCount - 1;
    return last === 0 || (this.#index === last && this.#finishedPlays + 1 === loopCount);
  }

  #show(picture: ImageBitmap, index: number, signal: AbortSignal): void {
    if (!signal.aborted) {
      this.#index = index;
      this.#shownIndex = index;
      this.#screen.show(picture);
    }
    picture.close();
  }
}

/** Waits for the first paint after a time. A hidden tab has none, and so decodes nothing. */
function paintAfter(time: number): Promise<unknown> {
  const timeout = Math.min(time - performance.now(), MAX_TIMEOUT_MS);
  return new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), timeout));
}
