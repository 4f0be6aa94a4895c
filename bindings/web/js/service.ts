// What a worker does for `<rle-image>`.

import type { Decoder } from "../build/decoder/codec.js";
import { readFrame, readInfo } from "./read.js";
import type { Info } from "./types.js";

/** Browsers draw nothing on a canvas that is much larger, so larger pictures are scaled down to this. */
const MAX_CANVAS_SIDE = 16_384;

export type Service = {
  open(handle: number, bytes: ArrayBuffer): Promise<Info>;
  picture(handle: number, index: number): Promise<ImageBitmap>;
  close(handle: number): void;
};

export function newService(newDecoder: (bytes: ArrayBuffer) => Promise<Decoder>): Service {
  const decoders = new Map<number, Decoder>();
  return {
    async open(handle, bytes) {
      const decoder = await newDecoder(bytes);
      decoders.set(handle, decoder);
      return readInfo(decoder);
    },
    picture(handle, index) {
      const decoder = decoders.get(handle);
      if (!decoder) throw new Error("the file is closed");
      return toPicture(readFrame(decoder, index));
    },
    close(handle) {
      decoders.get(handle)?.free();
      decoders.delete(handle);
    },
  };
}

function toPicture(frame: ImageData): Promise<ImageBitmap> {
  const scale = MAX_CANVAS_SIDE / Math.max(frame.width, frame.height);
  if (scale >= 1) return createImageBitmap(frame);
  const scaled = (side: number): number => Math.max(1, Math.round(side * scale));
  return createImageBitmap(frame, {
    resizeWidth: scaled(frame.width),
    resizeHeight: scaled(frame.height),
    resizeQuality: "high",
  });
}
