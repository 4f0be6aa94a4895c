import { Decoder, initSync } from "../build/viewer/codec.js";
import { serve } from "../js/remote.js";
import { newService, type Service } from "../js/service.js";

/** The module in Base64. The build puts it in. */
declare const WASM: string;

export type Png = { blob: Blob; losses: string[] };
export type ViewerService = Service & { toPng(bytes: ArrayBuffer, index: number): Png };

initSync({ module: Uint8Array.from(atob(WASM), (character) => character.charCodeAt(0)) });

function toPng(bytes: ArrayBuffer, index: number): Png {
  const decoder = new Decoder(new Uint8Array(bytes));
  try {
    const png = decoder.toPng(index);
    const blob = new Blob([png.bytes as Uint8Array<ArrayBuffer>], { type: "image/png" });
    const { losses } = png;
    png.free();
    return { blob, losses };
  } finally {
    decoder.free();
  }
}

const service: ViewerService = { ...newService(async (bytes) => new Decoder(new Uint8Array(bytes))), toPng };
serve(service);
