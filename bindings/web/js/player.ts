import type { Picture } from "./service.js";
import type { Animation, Info } from "./types.js";

/** Browsers show a frame of a GIF or APNG this brief for `DEFAULT_DELAY_MS`, and files are made to suit. */
const IGNORED_DELAY_MS = 10;
const DEFAULT_DELAY_MS = 100;
/** Lateness up to this is made up for. Beyond it, as after a hidden tab, the frames would race. */
const MAX_LATENESS_MS = 50;
/** A longer timeout fires at once. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export interface Screen<P extends Picture> {
  /** `signal` tells that the frame is no longer wanted. */
  decode(index: number, signal: AbortSignal): Promise<P>;
  /** Tells which frame is due and not shown yet, if any. */
  setPending?(index: number | undefined): void;
  show(picture: P): void;
  fail(error: unknown): void;
}

/** Decides which frame is shown when. It holds one frame ahead, so a long animation takes no more memory. */
export class Player<P extends Picture> {
  readonly #info: Info;
  readonly #screen: Screen<P>;
  #index = 0;
  #shownIndex: number | undefined;
  #finishedPlays = 0;
  #isPlaying = false;
  #hasFailed = false;
  #run = new AbortController();
  /** The one frame that is being decoded, or is ready ahead of its time. It outlasts a pause. */
  #request: { index: number; picture: Promise<P>; controller: AbortController } | undefined;

  constructor(info: Info, screen: Screen<P>) {
    this.#info = info;
    this.#screen = screen;
  }

  /** The frame that is shown, has been sought, or has failed. */
  get index(): number {
    return this.#index;
  }

  /** Whether playing cannot go on from this frame. */
  get hasEnded(): boolean {
    const { animation } = this.#info;
    return this.#hasFailed || !animation || this.#isLastOfAll(animation);
  }

  /** Shows that frame, and counts the plays anew. */
  seek(index: number): void {
    if (index !== this.#request?.index) this.#dropRequest();
    this.#index = index;
    this.#finishedPlays = 0;
    this.#hasFailed = false;
    this.resume();
  }

  setPlaying(isPlaying: boolean): void {
    if (isPlaying === this.#isPlaying) return;
    this.#isPlaying = isPlaying;
    if (this.#info.animation) this.resume();
  }

  /** Ends all work, and pauses. */
  stop(): void {
    this.#isPlaying = false;
    this.#run.abort();
    this.#dropRequest();
  }

  /** Goes on from the current frame. */
  resume(): void {
    this.#run.abort();
    if (this.#hasFailed) return;
    if (this.#shownIndex === this.#index) this.#screen.setPending?.(undefined);
    this.#run = new AbortController();
    const { signal } = this.#run;
    this.#play(signal).catch((error: unknown) => {
      if (signal.aborted) return;
      this.#index = this.#request?.index ?? this.#index;
      this.#shownIndex = undefined;
      this.#hasFailed = true;
      this.#dropRequest();
      this.#screen.setPending?.(undefined);
      this.#screen.fail(error);
    });
  }

  async #play(signal: AbortSignal): Promise<void> {
    if (this.#shownIndex !== this.#index) await this.#show(this.#index, signal);
    const { animation, frameCount } = this.#info;
    let due = performance.now();
    while (animation && this.#isPlaying && !signal.aborted && !this.#isLastOfAll(animation)) {
      const next = (this.#index + 1) % frameCount;
      const delay = animation.delays[this.#index] ?? 0;
      due = Math.max(due, performance.now() - MAX_LATENESS_MS) + (delay <= IGNORED_DELAY_MS ? DEFAULT_DELAY_MS : delay);
      this.#decode(next);
      await paintAfter(due);
      if (!signal.aborted) await this.#show(next, signal);
    }
  }

  #isLastOfAll({ loopCount }: Animation): boolean {
    const last = this.#info.frameCount - 1;
    return last === 0 || (this.#index === last && this.#finishedPlays + 1 === loopCount);
  }

  async #show(index: number, signal: AbortSignal): Promise<void> {
    this.#screen.setPending?.(index);
    const picture = await this.#decode(index);
    if (signal.aborted) return;
    const hasLooped = index < this.#index;
    if (hasLooped) this.#finishedPlays++;
    this.#request = undefined;
    this.#index = index;
    this.#shownIndex = index;
    this.#screen.setPending?.(undefined);
    this.#screen.show(picture);
    picture.bitmap.close();
  }

  #decode(index: number): Promise<P> {
    if (this.#request?.index !== index) {
      this.#dropRequest();
      const controller = new AbortController();
      this.#request = { index, controller, picture: this.#screen.decode(index, controller.signal) };
      // A failure is reported when the frame is due.
      this.#request.picture.catch(() => {});
    }
    return this.#request.picture;
  }

  #dropRequest(): void {
    this.#request?.controller.abort();
    this.#request?.picture.then(({ bitmap }) => bitmap.close()).catch(() => {});
    this.#request = undefined;
  }
}

export function draw(canvas: HTMLCanvasElement, { bitmap }: Picture): void {
  // Setting the size also clears the canvas.
  canvas.width = bitmap.width;
  canvas.height = bitmap.height;
  canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
}

/** Waits for the first paint after a time. A hidden tab has none, and so decodes nothing. */
function paintAfter(time: number): Promise<unknown> {
  const timeout = Math.min(time - performance.now(), MAX_TIMEOUT_MS);
  return new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), timeout));
}
