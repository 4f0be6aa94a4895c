import { Player } from "./player.js";
import { checkFrameIndex } from "./read.js";
import { messageOf, type Remote } from "./remote.js";
import type { Service } from "./service.js";
import type { Info } from "./types.js";

const STYLE = `
  :host { display: inline-block; }
  :host([hidden]) { display: none; }
  canvas { display: block; width: 100%; height: 100%; max-height: inherit; object-fit: inherit; }`;

let nextHandle = 0;

/** `<rle-image src alt>`. Like `<img>`, it fires `load` or `error`; it fires `framechange` for each frame shown. */
export class RleImageElement extends HTMLElement {
  static readonly observedAttributes = ["src", "alt", "paused"];
  /** @internal */
  static worker: Pick<Remote<Service>, "call">;

  readonly #root = this.attachShadow({ mode: "open" });
  readonly #internals = this.attachInternals();
  readonly #canvas = document.createElement("canvas");
  readonly #fallback = document.createTextNode("");
  readonly #visibility = new IntersectionObserver((entries) => {
    this.#isInView = entries.at(-1)?.isIntersecting ?? false;
    this.#updatePlayer();
  });
  #isInView = false;
  /** It ends when the element leaves the page or gets another `src`. There is none outside a page. */
  #loading: AbortController | undefined;
  #player: Player | undefined;
  #info: Info | null = null;
  #error: Error | null = null;

  constructor() {
    super();
    // Unlike a <style>, this needs no leave from a page's content security policy.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    this.#root.adoptedStyleSheets = [sheet];
  }

  /** The address of the `.rle` file. */
  get src(): string {
    return this.getAttribute("src") ?? "";
  }

  set src(value: string) {
    this.setAttribute("src", value);
  }

  /** What screen readers say, and what is shown if the file cannot be. */
  get alt(): string {
    return this.getAttribute("alt") ?? "";
  }

  set alt(value: string) {
    this.setAttribute("alt", value);
  }

  /** Holds an animation at its frame. */
  get paused(): boolean {
    return this.hasAttribute("paused");
  }

  set paused(value: boolean) {
    this.toggleAttribute("paused", Boolean(value));
  }

  /** The index of the frame or page that is shown, from 0. It can be set after `load`. */
  get frame(): number {
    return this.#player?.index ?? 0;
  }

  set frame(index: number) {
    checkFrameIndex(index, this.#info?.frameCount ?? 1);
    this.#player?.seek(index);
  }

  /** What the file's header says, once it is read. */
  get info(): Info | null {
    return this.#info;
  }

  /** Why the file cannot be shown. The message names it; the `cause` has the reason alone. */
  get error(): Error | null {
    return this.#error;
  }

  /** @internal */
  connectedCallback(): void {
    // A property that was set before the element was defined hides its setter.
    for (const name of RleImageElement.observedAttributes.filter((it) => Object.hasOwn(this, it))) {
      const value: unknown = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#updateLabel();
    this.#visibility.observe(this);
    this.#reload();
  }

  /** @internal */
  disconnectedCallback(): void {
    this.#visibility.disconnect();
    this.#loading?.abort();
    this.#loading = undefined;
  }

  /** @internal */
  attributeChangedCallback(name: string): void {
    if (name === "alt") this.#updateLabel();
    else if (name === "paused") this.#updatePlayer();
    else if (this.#loading) this.#reload();
  }

  #updateLabel(): void {
    const isDecoration = this.getAttribute("alt") === "";
    this.#internals.role = isDecoration ? "none" : "img";
    this.#internals.ariaLabel = this.alt || null;
    this.#fallback.data = this.alt;
  }

  #updatePlayer(): void {
    this.#player?.setPlaying(this.#isInView && !this.paused);
  }

  #reload(): void {
    this.#loading?.abort();
    this.#loading = new AbortController();
    this.#info = null;
    this.#error = null;
    const { signal } = this.#loading;
    if (!this.src) {
      this.#root.replaceChildren(this.#fallback);
      return;
    }
    this.#load(signal).catch((error: unknown) => {
      if (!signal.aborted) this.#fail(error);
    });
  }

  async #load(signal: AbortSignal): Promise<void> {
    const response = await fetch(this.src, { signal });
    if (!response.ok) throw new Error(`the server answered with status ${response.status}`);
    const { worker } = RleImageElement;
    const handle = nextHandle++;
    const info = await worker.call("open", handle, await response.arrayBuffer());
    // A worker that has failed holds nothing to free.
    const close = (): void => void worker.call("close", handle).catch(() => {});
    if (signal.aborted) return close();

    let hasLoaded = false;
    const player = new Player(info, {
      decode: (index) => worker.call("picture", handle, index),
      fail: (error) => this.#fail(error),
      show: (picture) => {
        this.#error = null;
        this.#draw(picture);
        if (info.frameCount === 1) close();
        if (!hasLoaded) this.dispatchEvent(new Event("load"));
        hasLoaded = true;
        this.dispatchEvent(new Event("framechange"));
      },
    });
    signal.addEventListener("abort", () => {
      player.stop();
      this.#player = undefined;
      close();
    });
    this.#info = info;
    this.#player = player;
    player.seek(0);
    this.#updatePlayer();
  }

  #draw(picture: ImageBitmap): void {
    // Setting the size also clears the canvas.
    this.#canvas.width = picture.width;
    this.#canvas.height = picture.height;
    this.#canvas.getContext("2d")?.drawImage(picture, 0, 0);
    if (!this.#canvas.parentNode) this.#root.replaceChildren(this.#canvas);
  }

  #fail(cause: unknown): void {
    this.#error = new Error(`${this.src}: ${messageOf(cause)}`, { cause });
    this.#root.replaceChildren(this.#fallback);
    this.dispatchEvent(new ErrorEvent("error", { error: this.#error, message: this.#error.message }));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "rle-image": RleImageElement;
  }
}
