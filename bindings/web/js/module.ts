// The bytes of the WebAssembly module, which the page and all its workers share.

import { defaultModule } from "#assets";
import { fetchModule } from "./fetch.js";

let moduleUrl: string | URL | undefined;
let loading: Promise<ArrayBuffer> | undefined;

/** Sets the address of `rle-studio/decoder.wasm`. Call it before the first file is decoded. In Node, give a URL. */
export function setModuleUrl(url: string | URL): void {
  if (typeof url !== "string" && !(url instanceof URL)) {
    throw new TypeError("expected the address of decoder.wasm, as a string or a URL");
  }
  moduleUrl = url;
  loading = undefined;
}

/** @internal */
export function moduleBytes(): Promise<ArrayBuffer> {
  loading ??= (moduleUrl === undefined ? defaultModule() : fetchModule(moduleUrl)).catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}
