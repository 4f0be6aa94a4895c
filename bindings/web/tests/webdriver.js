// As much of the W3C WebDriver protocol as the tests need. It drives the browsers that a system has installed.

import { setTimeout as sleep } from "node:timers/promises";

const ELEMENT_KEY = "element-6066-11e4-a52e-4f735466cecf";
/** Only a test that fails waits this long. */
export const PATIENCE_MS = 180_000;
export const ENTER = "\uE007";

/** Calls `read` until it gives something truthy, and returns that. */
export async function until(read, what = read) {
  const deadline = performance.now() + PATIENCE_MS;
  while (performance.now() < deadline) {
    const value = await read();
    if (value) return value;
    await sleep(50);
  }
  throw new Error(`waited in vain for ${what}`);
}

export async function request(method, url, body) {
  const response = await fetch(url, {
    method,
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

export class Session {
  /** The address of the session on its driver. */
  url;

  constructor(name) {
    this.name = name;
  }

  post(path, body = {}) {
    return request("POST", `${this.url}/${path}`, body);
  }

  /** Opens a page, and from then on notes its exceptions. */
  async goto(url) {
    await this.post("url", { url });
    await this.run(() => {
      window.problems = [];
      window.addEventListener("error", (event) => window.problems.push(event.message));
      window.addEventListener("unhandledrejection", (event) => window.problems.push(String(event.reason)));
    });
  }

  /** Calls a function in the page. Parameters and results are JSON, or elements. */
  run(action, ...args) {
    return this.post("execute/sync", { script: `return (${action})(...arguments)`, args });
  }

  waitFor(condition, ...args) {
    return until(() => this.run(condition, ...args), `${condition} with ${JSON.stringify(args)}`);
  }

  find(selector) {
    return this.waitFor((selector) => document.querySelector(selector), selector);
  }

  texts(selector) {
    return this.run((selector) => Array.from(document.querySelectorAll(selector), (it) => it.textContent), selector);
  }

  waitForText(selector, text) {
    return until(
      async () => (await this.texts(selector)).some((it) => it.includes(text)),
      `${selector} to say ${text}`,
    );
  }

  async click(selector) {
    await this.post(`element/${(await this.find(selector))[ELEMENT_KEY]}/click`);
  }

  /** Gives an element the focus, and types. A file input takes paths, one to a line. */
  async type(selector, text) {
    await this.post(`element/${(await this.find(selector))[ELEMENT_KEY]}/value`, { text });
  }

  /** The role and the name that a screen reader is given. */
  async describe(element) {
    const read = (property) => request("GET", `${this.url}/element/${element[ELEMENT_KEY]}/${property}`);
    return { role: await read("computedrole"), name: await read("computedlabel") };
  }
}
