// Where the module and the worker are for bundlers: in the scripts. Some bundlers leave every other file behind.

import { unpack, workerFromText } from "../embedding.js";

/** The worker's script. The build puts it in. */
declare const WORKER: string;

export async function defaultModule(): Promise<ArrayBuffer> {
  // A bundler that splits code loads this only when it is needed.
  const { packedModule } = await import("./packed-module.js");
  return unpack(packedModule);
}

export const workerMakers = [
  (): Worker => workerFromText(WORKER),
  // For pages whose content security policy forbids the first. Vite and webpack know this form, and copy the file.
  (): Worker => new Worker(new URL("../worker.js", import.meta.url), { type: "module" }),
];
