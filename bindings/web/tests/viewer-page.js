// Uses viewer.html as a person would.

import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DOWNLOADS } from "./browsers.js";
import { save, WEB } from "./files.js";
import { shownPixels, watchWorkers } from "./in-page.js";
import { until } from "./webdriver.js";

// A copy, alone in its folder.
const FILE_URL = pathToFileURL(save("sent/viewer.html", readFileSync(join(WEB, "dist/viewer.html")))).href;

/** The selector of a file's card. Methods that take none act on the first card. */
export const cardOf = (name) => `article[aria-label="${name}"]`;

export class ViewerPage {
  #browser;

  constructor(browser) {
    this.#browser = browser;
  }

  async open({ url = FILE_URL, reducesMotion = true } = {}) {
    await this.#browser.goto(url);
    await this.#browser.run(watchWorkers);
    await this.#browser.run((matches) => {
      window.matchMedia = () => ({ matches });
      window.addEventListener("securitypolicyviolation", (event) => window.problems.push(event.blockedURI));
    }, reducesMotion);
    // WebKit's test browser asks where to save, in a dialog that no driver reaches.
    if (this.#browser.name === "webkit") await this.#browser.run(catchDownloads);
  }

  /** Picks files, and does not wait for them. */
  async pick(...paths) {
    const countCards = async () => (await this.#browser.texts("h2")).length;
    const count = (await countCards()) + paths.length;
    await this.#browser.type("#file-picker", paths.join("\n"));
    await until(async () => (await countCards()) === count);
  }

  /** Picks files, and waits until each card has a picture or a message. */
  async show(...paths) {
    await this.pick(...paths);
    await this.settle();
  }

  settle() {
    const isSettled = "article:has(.picture:not([hidden]), .message:not(:empty))";
    return this.#browser.waitFor((it) => !document.querySelector(`article:not(${it})`), isSettled);
  }

  /** Moves the slider to each of these frames, counted from 1. */
  drag(...numbers) {
    return this.#browser.run((numbers) => {
      const slider = document.querySelector(".slider");
      for (const value of numbers) Object.assign(slider, { value }).dispatchEvent(new Event("input"));
    }, numbers);
  }

  async pixels() {
    return this.#browser.run(shownPixels, await this.#browser.find(".picture:not([hidden]) canvas"));
  }

  /** Presses Save, and returns the bytes of the download, which must have this name. */
  async savePng(name, card = "article") {
    await this.#browser.click(`${card} .save`);
    await this.#browser.waitForText(`${card} .saving`, `Saved ${name}`);
    if (this.#browser.name === "webkit") {
      const read = async (name) => [...new Uint8Array(await window.downloads.get(name).arrayBuffer())];
      return Buffer.from(await this.#browser.run(read, name));
    }
    const path = join(DOWNLOADS, name);
    // Firefox holds the name with an empty file until the download is whole.
    await until(() => existsSync(path) && statSync(path).size > 0, path);
    const bytes = readFileSync(path);
    rmSync(path);
    return bytes;
  }
}

function catchDownloads() {
  const blobs = new Map();
  const { createObjectURL } = URL;
  window.downloads = new Map();
  URL.createObjectURL = (blob) => {
    const url = createObjectURL(blob);
    blobs.set(url, blob);
    return url;
  };
  HTMLAnchorElement.prototype.click = function () {
    window.downloads.set(this.download, blobs.get(this.href));
  };
}
