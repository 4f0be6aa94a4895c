// Where the module and the worker are when the `dist` folder is served as it is, and in Node.

import { fetchModule } from "../fetch.js";

export function defaultModule(): Promise<ArrayBuffer> {
  return fetchModule(new URL("./decoder.wasm", import.meta.url));
}

export const workerMakers = [(): Worker => new Worker(new URL("./worker.js", import.meta.url), { type: "module" })];
