// Names, metadata and messages are only ever set as `textContent`: they may hold anything.

import type { RleImageElement } from "../js/image-element.js";
import { messageOf, type Remote } from "../js/remote.js";
import type { Info } from "../js/types.js";
import { find } from "./dom.js";
import type { ViewerService } from "./worker.js";

/** How long a saved file stays in memory, for a browser that asks where to put it before it reads it. */
const DOWNLOAD_LIFETIME_MS = 60_000;

/** One file on the page. */
export class Card {
  readonly element: HTMLElement;
  readonly #file: File;
  readonly #worker: Remote<ViewerService>;
  readonly #image: RleImageElement;

  constructor(file: File, worker: Remote<ViewerService>) {
    this.element = document.importNode(find(find<HTMLTemplateElement>(document, "#card").content, "article"), true);
    this.#file = file;
    this.#worker = worker;
    this.#image = this.#find("rle-image");

    this.#find("h2").textContent = file.name;
    this.#image.alt = file.name;
    this.#image.src = URL.createObjectURL(file);
    this.#image.addEventListener("load", () => this.#describe());
    this.#image.addEventListener("framechange", () => this.#showPosition());
    this.#image.addEventListener("error", () => {
      this.#describe();
      this.#find(".picture").hidden = true;
      this.#report(`This cannot be shown: ${messageOf(this.#image.error?.cause)}.`);
    });

    const slider = this.#find<HTMLInputElement>(".slider");
    slider.addEventListener("input", () => {
      this.#setPaused(true);
      this.#image.frame = slider.valueAsNumber - 1;
    });
    this.#setPaused(matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.#find(".play").addEventListener("click", () => this.#setPaused(!this.#image.paused));
    this.#find(".replay").addEventListener("click", () => {
      this.#image.frame = 0;
      this.#setPaused(false);
    });
    this.#find(".zoom").addEventListener("click", () => {
      this.#find(".zoom").ariaPressed = String(this.#find(".picture").classList.toggle("actual-size"));
    });
    this.#find(".save").addEventListener("click", () => this.#save());
    this.#find(".close").addEventListener("click", () => {
      this.element.remove();
      URL.revokeObjectURL(this.#image.src);
    });
  }

  #find<Found extends Element = HTMLElement>(selector: string): Found {
    return find<Found>(this.element, selector);
  }

  #describe(): void {
    const { info } = this.#image;
    this.#find(".facts").textContent = info ? factsOf(info, this.#file.size) : "";
    if (!info) return;
    this.#find(".actions").hidden = false;
    this.#find(".frames").hidden = info.frameCount === 1;
    this.#find(".playback").hidden = !info.animation;
    this.#find<HTMLInputElement>(".slider").max = String(info.frameCount);
    this.#find(".slider").ariaLabel = unitOf(info);
    this.#find("details").hidden = info.texts.length === 0;
    this.#find("dl").replaceChildren();
    for (const { keyword, text } of info.texts) {
      this.#find("dl").append(textElement("dt", keyword), textElement("dd", text));
    }
  }

  #showPosition(): void {
    const { frame, info } = this.#image;
    if (!info) return;
    this.#find(".picture").hidden = false;
    this.#find<HTMLInputElement>(".slider").valueAsNumber = frame + 1;
    this.#find(".position").textContent = `${unitOf(info)} ${frame + 1} of ${info.frameCount}`;
  }

  #setPaused(isPaused: boolean): void {
    this.#image.paused = isPaused;
    this.#find(".play").textContent = isPaused ? "Play" : "Pause";
  }

  async #save(): Promise<void> {
    const { frame, info } = this.#image;
    const page = info && !info.animation && info.frameCount > 1 ? `-${frame + 1}` : "";
    const button = this.#find<HTMLButtonElement>(".save");
    button.disabled = true;
    try {
      const { blob, losses } = await this.#worker.call("toPng", await this.#file.arrayBuffer(), frame);
      download(blob, `${this.#file.name.replace(/\.rle$/i, "")}${page}.png`);
      this.#report(losses.length > 0 ? `Saved, but ${losses.join("; ")}.` : "");
    } catch (error) {
      this.#report(`This cannot be saved: ${messageOf(error)}.`);
    } finally {
      button.disabled = false;
    }
  }

  #report(message: string): void {
    this.#find(".message").textContent = message;
  }
}

function unitOf(info: Info): string {
  return info.animation ? "Frame" : "Page";
}

function factsOf({ width, height, pixelType, method }: Info, fileBytes: number): string {
  return [`${width} × ${height}`, pixelType, method, `${fileBytes.toLocaleString("en")} bytes`].join(" · ");
}

function textElement(tag: string, textContent: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent });
}

function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME_MS);
}
