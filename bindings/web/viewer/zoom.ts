// The size at which a card shows its picture.

import { find, onPress, setEnabled } from "./dom.js";

const SCALES = [1 / 8, 1 / 4, 1 / 2, 1, 2, 3, 4, 6, 8, 12, 16, 32, 64];
/** Layout rounds sizes, so a fitted picture this close to a scale is taken to have it. */
const TOLERANCE = 1.01;

export class Zoom {
  readonly #view: HTMLElement;
  readonly #canvas: HTMLCanvasElement;
  /** Its value is `fit`, `width` or one of the scales. */
  readonly #menu: HTMLSelectElement;
  readonly #smaller: HTMLElement;
  readonly #larger: HTMLElement;
  readonly #resizing = new ResizeObserver(() => this.#update());
  /** The picture's own, which is more than the canvas's if it had to be scaled down. */
  #width = 1;

  constructor(card: HTMLElement) {
    this.#view = find(card, ".picture");
    this.#canvas = find(card, "canvas");
    this.#menu = find(card, ".scale");
    this.#smaller = find(card, ".zoom-out");
    this.#larger = find(card, ".zoom-in");
    this.#menu.append(...SCALES.map((scale) => new Option(`${scale * 100}%`, String(scale))));
    this.#menu.addEventListener("change", () => this.#resizeAboutCentre());
    onPress(this.#smaller, () => this.#choose(this.#nextSmaller()));
    onPress(this.#larger, () => this.#choose(this.#nextLarger()));
  }

  setPictureWidth(width: number): void {
    if (width === this.#width) return;
    this.#width = width;
    this.#resize();
  }

  close(): void {
    this.#resizing.disconnect();
  }

  #choose(scale: number | undefined): void {
    if (scale !== undefined) this.#menu.value = String(scale);
    this.#resizeAboutCentre();
  }

  #resizeAboutCentre(): void {
    const view = this.#view;
    const across = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    const down = (view.scrollTop + view.clientHeight / 2) / view.scrollHeight;
    // A page that is fitted to the width is read from its top.
    const isReading = this.#menu.value === "width";
    this.#resize();
    this.#update();
    // A fitted picture's scale changes with the window and from page to page.
    this.#resizing.observe(this.#canvas);
    view.scrollLeft = across * view.scrollWidth - view.clientWidth / 2;
    view.scrollTop = isReading ? 0 : down * view.scrollHeight - view.clientHeight / 2;
  }

  #resize(): void {
    const choice = this.#menu.value;
    this.#canvas.classList.toggle("fitted", choice === "fit");
    if (choice === "fit") this.#canvas.style.width = "";
    else if (choice === "width") this.#canvas.style.width = "100%";
    else this.#canvas.style.width = `${this.#width * Number(choice)}px`;
  }

  #update(): void {
    // Enlarged pixels stay squares. Reduced ones are blended, or thin lines would vanish.
    this.#canvas.classList.toggle("sharp", this.#scale() * TOLERANCE >= 1);
    setEnabled(this.#smaller, this.#nextSmaller() !== undefined);
    setEnabled(this.#larger, this.#nextLarger() !== undefined);
  }

  #scale(): number {
    return Number(this.#menu.value) || this.#canvas.getBoundingClientRect().width / this.#width;
  }

  #nextSmaller(): number | undefined {
    const current = this.#scale();
    return SCALES.findLast((scale) => scale * TOLERANCE < current);
  }

  #nextLarger(): number | undefined {
    const current = this.#scale();
    return SCALES.find((scale) => scale > current * TOLERANCE);
  }
}
