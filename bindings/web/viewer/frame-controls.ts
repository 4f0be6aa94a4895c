// The buttons and the slider that play an animation and turn pages.

import type { Player } from "../js/player.js";
import type { Info } from "../js/types.js";
import { announce, find, onPress, setEnabled } from "./dom.js";
import type { Page } from "./worker.js";

export function unitOf(info: Info): string {
  return info.animation ? "Frame" : "Page";
}

export class FrameControls {
  readonly #row: HTMLElement;
  readonly #slider: HTMLInputElement;
  readonly #info: Info;
  readonly #player: Player<Page>;
  readonly #visibility = new IntersectionObserver((entries) => {
    this.#isInView = entries.at(-1)?.isIntersecting ?? false;
    this.#update();
  });
  #isInView = false;
  #isPlaying: boolean;

  constructor(card: HTMLElement, info: Info, player: Player<Page>) {
    this.#row = find(card, ".frames");
    this.#slider = find(card, ".slider");
    this.#info = info;
    this.#player = player;
    this.#isPlaying = info.animation !== null && !matchMedia("(prefers-reduced-motion: reduce)").matches;

    this.#row.hidden = info.frameCount === 1;
    this.#slider.max = String(info.frameCount);
    this.#slider.setAttribute("aria-label", unitOf(info));
    this.#slider.addEventListener("input", () => this.#pauseAt(this.#slider.valueAsNumber - 1));
    onPress(find(card, ".previous"), () => this.#step(-1));
    onPress(find(card, ".next"), () => this.#step(1));
    onPress(find(card, ".play"), () => this.#togglePlaying());
    onPress(find(card, ".replay"), () => this.#replay());
    find(card, ".playback").hidden = !info.animation;
    this.#visibility.observe(card);
    this.#update();
  }

  /** To be called when a frame is shown, or has failed. */
  arrive(): void {
    if (this.#player.hasEnded) this.#isPlaying = false;
    find(this.#row, ".position").textContent = this.#position();
    this.#update();
  }

  close(): void {
    this.#visibility.disconnect();
  }

  #position(): string {
    return `${unitOf(this.#info)} ${this.#player.index + 1} of ${this.#info.frameCount}`;
  }

  #step(by: number): void {
    this.#pauseAt(this.#player.index + by);
    announce(this.#position());
  }

  #pauseAt(index: number): void {
    this.#isPlaying = false;
    this.#player.seek(index);
    this.#update();
  }

  #togglePlaying(): void {
    if (!this.#isPlaying && this.#player.hasEnded) this.#player.seek(0);
    this.#isPlaying = !this.#isPlaying;
    this.#update();
  }

  #replay(): void {
    this.#player.seek(0);
    this.#isPlaying = true;
    this.#update();
  }

  #update(): void {
    this.#player.setPlaying(this.#isPlaying && this.#isInView);
    const { index } = this.#player;
    this.#slider.valueAsNumber = index + 1;
    setEnabled(find(this.#row, ".previous"), index > 0);
    setEnabled(find(this.#row, ".next"), index < this.#info.frameCount - 1);
    // WebKit drops a click if the text under the pointer is replaced meanwhile, even by the same.
    const play = find(this.#row, ".play");
    const label = this.#isPlaying ? "Pause" : "Play";
    if (play.textContent !== label) play.textContent = label;
  }
}
