import initialize, { Decoder } from "../build/decoder/codec.js";
import { moduleBytes } from "./module.js";
import type { Bytes, Options } from "./types.js";

let loading: Promise<unknown> | undefined;

/** Reads a file's header. The first call loads the WebAssembly module. */
export async function newDecoder(bytes: Bytes, { maxBytes }: Options = {}): Promise<Decoder> {
  if (maxBytes !== undefined && !(typeof maxBytes === "number" && maxBytes >= 0)) {
    throw new RangeError(`maxBytes must be a number of bytes, not ${maxBytes}`);
  }
  // A copy, since the caller is free to reuse its buffer while the module loads.
  const copy = new Uint8Array(viewOf(bytes));
  loading ??= moduleBytes()
    .then((module) => initialize({ module_or_path: module }))
    .catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
  await loading;
  return new Decoder(copy, maxBytes);
}

function viewOf(bytes: Bytes): Uint8Array {
  if (ArrayBuffer.isView(bytes)) {
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
  // `instanceof` would refuse the buffers of other frames and contexts.
  if (Object.prototype.toString.call(bytes) !== "[object ArrayBuffer]") {
    throw new TypeError("expected the bytes of a .rle file, as an ArrayBuffer or a Uint8Array");
  }
  return new Uint8Array(bytes);
}
