import { workerMakers } from "#assets";
import { fetchBytes } from "./fetch.js";
import { moduleBytes } from "./module.js";
import { draw, Player } from "./player.js";
import { newSource, Pool, type Source } from "./pool.js";
import { checkFrameIndex } from "./read.js";
import { messageOf } from "./remote.js";
import type { Picture, Service } from "./service.js";
import { startWorker } from "./start-worker.js";
import type { Info } from "./types.js";

const STYLE = `
  :host { display: inline-block; }
  :host([hidden]) { display: none; }
  canvas { display: block; height: 100%; max-height: inherit; object-fit: inherit; }
  /* With a plain width of 100%, WebKit would not derive the element's width from its height. */
  canvas { min-width: 100%; max-width: 100%; }`;

/** Server rendering imports the element where there is no DOM, and never makes one. */
const Base: typeof HTMLElement = globalThis.HTMLElement ?? class {};

const pool = new Pool<Service>(async () => startWorker(workerMakers, await moduleBytes()));

/** `<rle-image src alt>`. Like `<img>`, it fires `load` or `error`; it fires `framechange` for each frame shown. */
export class RleImageElement extends Base {
  static readonly observedAttributes = ["src", "alt", "paused"];

  readonly #root = this.attachShadow({ mode: "open" });
  readonly #internals = this.attachInternals();
  readonly #canvas = document.createElement("canvas");
  readonly #fallback = document.createTextNode("");
  readonly #visibility = new IntersectionObserver((entries) => {
    this.#isInView = entries.at(-1)?.isIntersecting ?? false;
    this.#updatePlayer();
  });
  #isInView = false;
  /** It is there from when `src` is fetched until it is replaced. */
  #loading: AbortController | undefined;
  #source: Source | undefined;
  #player: Player<Picture> | undefined;
  /** The frame to start with, if one was set before the header was read. */
  #firstFrame = 0;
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

  /** The index of the frame or page that is shown, from 0. It can be set before `load` too. */
  get frame(): number {
    return this.#player?.index ?? this.#firstFrame;
  }

  set frame(index: number) {
    checkFrameIndex(index, this.#info?.frameCount);
    if (this.#player) this.#player.seek(index);
    else if (!this.#info) this.#firstFrame = index;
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
    for (const name of RleImageElement.observedAttributes) this.#takeOver(name);
    this.#updateLabel();
    this.#visibility.observe(this);
    if (this.#loading) this.#player?.resume();
    else this.#startLoading();
    // Last, since a wrong index throws.
    this.#takeOver("frame");
  }

  /** @internal */
  disconnectedCallback(): void {
    // An element that is being moved is back by then, and plays on undisturbed.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#visibility.disconnect();
      this.#isInView = false;
      if (this.#info) this.#rest();
      else this.#unload();
    });
  }

  /** @internal */
  attributeChangedCallback(name: string): void {
    if (name === "alt") this.#updateLabel();
    else if (name === "paused") this.#updatePlayer();
    else if (this.#loading) {
      this.#unload();
      if (this.isConnected) this.#startLoading();
    }
  }

  /** A property that was set before the element was defined hides its setter. */
  #takeOver(name: string): void {
    if (!Object.hasOwn(this, name)) return;
    const value: unknown = Reflect.get(this, name);
    Reflect.deleteProperty(this, name);
    Reflect.set(this, name, value);
  }

  #updateLabel(): void {
    const isDecoration = this.getAttribute("alt") === "";
    this.#internals.role = isDecoration ? "none" : "img";
    this.#internals.ariaLabel = this.alt || null;
    this.#fallback.data = this.alt;
  }

  /** After an error it waits for a frame to be set, or coming into view would wipe the error out. */
  #updatePlayer(): void {
    this.#player?.setPlaying(this.#isInView && !this.paused && !this.#error);
  }

  /** Frees what the workers hold. The picture stays, and the player can go on later. */
  #rest(): void {
    this.#player?.stop();
    if (this.#source) pool.release(this.#source);
  }

  #unload(): void {
    this.#loading?.abort();
    this.#rest();
    this.#loading = undefined;
    this.#source = undefined;
    this.#player = undefined;
    this.#info = null;
    this.#error = null;
  }

  #startLoading(): void {
    this.#loading = new AbortController();
    const { signal } = this.#loading;
    if (!this.src) {
      this.#root.replaceChildren(this.#fallback);
      return;
    }
    this.#load(signal).catch((error: unknown) => {
      if (signal.aborted) return;
      this.#firstFrame = 0;
      this.#fail(error);
    });
  }

  async #load(signal: AbortSignal): Promise<void> {
    const source = newSource(await fetchBytes(this.src, signal));
    signal.throwIfAborted();
    this.#source = source;
    const info = await pool.run(source, signal, (worker) => worker.call("info", source.id));
    signal.throwIfAborted();

    let hasLoaded = false;
    this.#info = info;
    this.#player = new Player(info, {
      decode: (index, unwanted) => pool.run(source, unwanted, (worker) => worker.call("picture", source.id, index)),
      fail: (error) => this.#fail(error),
      show: (picture) => {
        this.#error = null;
        draw(this.#canvas, picture);
        if (!this.#canvas.parentNode) this.#root.replaceChildren(this.#canvas);
        if (info.frameCount === 1) this.#forgetFile();
        else if (this.isConnected) this.#updatePlayer();
        else this.#rest();
        if (!hasLoaded) this.dispatchEvent(new Event("load"));
        hasLoaded = true;
        this.dispatchEvent(new Event("framechange"));
      },
    });
    const firstFrame = this.#firstFrame;
    this.#firstFrame = 0;
    this.frame = firstFrame;
    this.#updatePlayer();
  }

  /** A still image needs nothing more once it is drawn. */
  #forgetFile(): void {
    this.#rest();
    this.#source = undefined;
    this.#player = undefined;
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
