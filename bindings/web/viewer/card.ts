// Names, metadata and messages are only ever set as text: they may hold anything.

import { draw, Player } from "../js/player.js";
import { newSource, type Source } from "../js/pool.js";
import { messageOf } from "../js/remote.js";
import type { Info, Text } from "../js/types.js";
import { announce, find, onPress, setEnabled } from "./dom.js";
import { hasRleExtension, type NamedFile } from "./dropped.js";
import { FrameControls, unitOf } from "./frame-controls.js";
import { pool } from "./pool.js";
import { download, makePng, makePngAside } from "./save.js";
import type { Page } from "./worker.js";
import { Zoom } from "./zoom.js";

/** Quicker decoding is not worth a message, which would only flicker. */
const BUSY_AFTER_MS = 200;
const USE_THE_APP = "Try it in the RLE Studio app, or ask for a new copy.";

type Opened = { source: Source; info: Info; player: Player<Page>; controls: FrameControls };

/** One file on the page. */
export class Card {
  readonly element: HTMLElement;
  readonly #name: string;
  readonly #file: File;
  readonly #zoom: Zoom;
  readonly #closing = new AbortController();
  #opened: Opened | undefined;
  #shownIndex: number | undefined;
  #isPending = false;
  #isSaving = false;
  #busyTimer: ReturnType<typeof setTimeout> | undefined;

  constructor({ name, file }: NamedFile, remove: (card: HTMLElement) => void) {
    this.element = document.importNode(find(find<HTMLTemplateElement>(document, "#card").content, "article"), true);
    this.#name = name;
    this.#file = file;
    this.#zoom = new Zoom(this.element);

    this.#find("h2").textContent = name;
    for (const named of [this.element, this.#find("canvas")]) named.setAttribute("aria-label", name);
    this.#find(".close").setAttribute("aria-label", `Close ${name}`);
    onPress(this.#find(".save"), () => this.#save());
    onPress(this.#find(".close"), () => {
      this.#close();
      remove(this.element);
      announce(`Closed ${name}.`);
    });
    this.#load();
  }

  #find<Found extends Element = HTMLElement>(selector: string): Found {
    return find<Found>(this.element, selector);
  }

  async #load(): Promise<void> {
    const { signal } = this.#closing;
    let source: Source;
    try {
      source = newSource(await this.#file.arrayBuffer());
    } catch {
      return this.#refuse("the browser could not read it", "Check that it is still there, and open it again.");
    }
    signal.addEventListener("abort", () => pool.release(source));
    try {
      const info = await pool.run(source, signal, (worker) => worker.call("info", source.id));
      if (!signal.aborted) this.#open(source, info);
    } catch (error) {
      this.#refuse(
        messageOf(error),
        hasRleExtension(this.#name) ? USE_THE_APP : "This page opens only .rle files: choose one of those.",
      );
    }
  }

  #refuse(cause: string, nextStep: string): void {
    this.#find(".facts").textContent = sizeOf(this.#file);
    this.#report(`${this.#name} cannot be opened: ${cause}. ${nextStep}`);
  }

  #open(source: Source, info: Info): void {
    const player = new Player<Page>(info, {
      decode: (index, signal) => pool.run(source, signal, (worker) => worker.call("page", source.id, index)),
      setPending: (index) => this.#setPending(index === undefined ? undefined : this.#nameOfFrame(info, index)),
      show: (page) => this.#show(opened, page),
      fail: (error) => this.#fail(opened, error),
    });
    const opened = { source, info, player, controls: new FrameControls(this.element, info, player) };
    this.#opened = opened;
    this.#describe(info, info);
    player.seek(0);
  }

  #close(): void {
    this.#opened?.player.stop();
    this.#opened?.controls.close();
    this.#zoom.close();
    this.#closing.abort();
  }

  #nameOfFrame(info: Info, index: number): string {
    return info.frameCount === 1 ? this.#name : `${this.#name}, ${unitOf(info).toLowerCase()} ${index + 1}`;
  }

  #setPending(name: string | undefined): void {
    const setBusy = (text: string): void => {
      this.#find(".busy").textContent = text;
    };
    clearTimeout(this.#busyTimer);
    this.#isPending = name !== undefined;
    if (name === undefined) setBusy("");
    else this.#busyTimer = setTimeout(() => setBusy(`Decoding ${name}… Close cancels it.`), BUSY_AFTER_MS);
  }

  #show({ info, player, controls }: Opened, page: Page): void {
    // The error of another frame no longer holds.
    if (this.#shownIndex === undefined) this.#report("");
    draw(this.#find("canvas"), page);
    this.#zoom.setPictureWidth(page.width);
    if (!info.animation) this.#describe(info, page);
    this.#setShown(player.index);
    controls.arrive();
  }

  #fail({ info, player, controls }: Opened, error: unknown): void {
    const unit = unitOf(info).toLowerCase();
    const nextStep = info.frameCount === 1 ? USE_THE_APP : `Turn to another ${unit}, or ask for a new copy.`;
    this.#report(`${this.#nameOfFrame(info, player.index)} cannot be shown: ${messageOf(error)}. ${nextStep}`);
    // The size and texts of this page are not known.
    if (!info.animation && info.frameCount > 1) this.#describe(info, undefined);
    this.#setShown(undefined);
    controls.arrive();
  }

  #setShown(index: number | undefined): void {
    this.#shownIndex = index;
    this.#find(".picture").hidden = index === undefined;
    this.#find(".zoom").hidden = index === undefined;
    this.#updateSaveButton();
  }

  #describe(info: Info, page: Omit<Page, "bitmap"> | undefined): void {
    const ofPage = page ? [`${page.width} × ${page.height}`, page.pixelType] : [];
    this.#find(".facts").textContent = [...ofPage, info.method, sizeOf(this.#file)].join(" · ");
    const texts = page?.texts ?? [];
    this.#find("details").hidden = texts.length === 0;
    this.#find("dl").replaceChildren(...texts.flatMap(definitionOf));
  }

  #updateSaveButton(): void {
    setEnabled(this.#find(".save"), this.#shownIndex !== undefined && !this.#isSaving);
  }

  async #save(): Promise<void> {
    if (!this.#opened || this.#shownIndex === undefined) return;
    const { source, info } = this.#opened;
    const frame = info.animation && info.frameCount > 1 ? "all" : this.#shownIndex;
    const suffix = frame !== "all" && info.frameCount > 1 ? `-${frame + 1}` : "";
    const name = `${this.#file.name.replace(/\.rle$/i, "")}${suffix}.png`;
    // The file's own worker has the shown frame at hand, unless it has gone on to another.
    const make = frame === "all" || this.#isPending ? makePngAside : makePng;
    const status = this.#find(".saving");
    this.#isSaving = true;
    this.#updateSaveButton();
    this.#report("");
    status.textContent = `Saving ${name}…`;
    try {
      const { blob, losses } = await make(source, frame, this.#closing.signal);
      if (this.#closing.signal.aborted) return;
      download(blob, name);
      const lost = `, but ${losses.join("; ")}. Keep ${this.#name} too`;
      status.textContent = `Saved ${name}${losses.length > 0 ? lost : ""}.`;
    } catch (error) {
      status.textContent = "";
      this.#report(`${this.#name} cannot be saved: ${messageOf(error)}. ${USE_THE_APP}`);
    } finally {
      this.#isSaving = false;
      this.#updateSaveButton();
    }
  }

  #report(message: string): void {
    this.#find(".message").textContent = message;
  }
}

function sizeOf(file: File): string {
  return `${file.size.toLocaleString("en")} bytes`;
}

function definitionOf({ keyword, text }: Text): HTMLElement[] {
  const element = (tag: string, textContent: string): HTMLElement =>
    Object.assign(document.createElement(tag), { textContent });
  return [element("dt", keyword), element("dd", text)];
}
