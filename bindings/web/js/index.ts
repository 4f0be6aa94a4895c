import { newDecoder } from "./load.js";
import { readFrame, readInfo } from "./read.js";
import type { Bytes, Options, RleFile, RleImage } from "./types.js";

export { setModuleUrl } from "./module.js";
export type * from "./types.js";

/**
 * Decodes every frame of a `.rle` file, on the calling thread.
 *
 * It rejects with the cause if the file is damaged, or if all frames together take more than `maxBytes`.
 */
export async function decode(bytes: Bytes, options?: Options): Promise<RleImage> {
  const decoder = await newDecoder(bytes, options);
  try {
    decoder.checkTotalSize();
    const info = readInfo(decoder);
    const frames: RleImage["frames"] = [readFrame(decoder, 0)];
    while (frames.length < info.frameCount) {
      frames.push(readFrame(decoder, frames.length));
    }
    return { ...info, frames };
  } finally {
    decoder.free();
  }
}

/** Reads a file's header, and leaves its frames until they are asked for. `maxBytes` applies to each. */
export async function open(bytes: Bytes, options?: Options): Promise<RleFile> {
  const decoder = await newDecoder(bytes, options);
  let isOpen = true;
  return {
    ...readInfo(decoder),
    frame(index: number): ImageData {
      if (!isOpen) throw new Error("the file is closed");
      return readFrame(decoder, index);
    },
    close(): void {
      if (isOpen) decoder.free();
      isOpen = false;
    },
  };
}
