// The module's answers, as the package's types.

import type { Decoder, Frame } from "../build/decoder/codec.js";
import type { Info, Text } from "./types.js";

export const RGBA_BYTES = 4;

export function readInfo(decoder: Decoder): Info {
  const loopCount = decoder.loopCount();
  return {
    width: decoder.width(),
    height: decoder.height(),
    pixelType: decoder.pixelType(),
    method: decoder.method(),
    frameCount: decoder.frameCount(),
    animation: loopCount === undefined ? null : { delays: [...decoder.delays()], loopCount },
    texts: pairTexts(decoder.texts()),
  };
}

/** The module gives keywords and texts by turns. */
export function pairTexts(strings: string[]): Text[] {
  return strings.flatMap((keyword, at) => (at % 2 === 0 ? [{ keyword, text: strings[at + 1] ?? "" }] : []));
}

export function readFrame(decoder: Decoder, index: number): ImageData {
  checkFrameIndex(index, decoder.frameCount());
  const frame = decoder.frame(index);
  try {
    return toImageData(frame);
  } finally {
    frame.free();
  }
}

export function toImageData(frame: Frame): ImageData {
  const [width, height] = [frame.width(), frame.height()];
  const data = new Uint8ClampedArray(width * height * RGBA_BYTES);
  // Copying between arrays of one type needs no clamping.
  const bytes = new Uint8Array(data.buffer);
  for (let y = 0; y < height; y++) {
    bytes.set(frame.row(y), y * width * RGBA_BYTES);
  }
  return globalThis.ImageData ? new ImageData(data, width, height) : { data, width, height, colorSpace: "srgb" };
}

/** WebAssembly would take 0.5 or 2 ** 32 for 0. The count is unknown until the header is read. */
export function checkFrameIndex(index: number, frameCount: number | undefined): void {
  if (Number.isInteger(index) && index >= 0 && index < (frameCount ?? Number.POSITIVE_INFINITY)) return;
  const last = frameCount === undefined ? "" : `: the last is at ${frameCount - 1}`;
  throw new RangeError(`there is no frame at index ${index}${last}`);
}
