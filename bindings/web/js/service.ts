// What a worker does for `<rle-image>` and the viewer.

import type { Decoder } from "../build/decoder/codec.js";
import { readInfo, toImageData } from "./read.js";
import { shrinkToFit } from "./shrink.js";
import type { Info } from "./types.js";

export type Picture = { bitmap: ImageBitmap };

export type Service = {
  start(module: ArrayBuffer): Promise<void>;
  open(id: number, bytes: ArrayBuffer): void;
  info(id: number): Info;
  picture(id: number, index: number): Promise<Picture>;
  close(id: number): void;
};

/** The JavaScript side of a module. The viewer's decoder has more methods than the package's. */
type Codec<D> = {
  initialize(options: { module_or_path: ArrayBuffer }): Promise<unknown>;
  Decoder: new (bytes: Uint8Array) => D;
};

/** The files that a worker has open. */
export class OpenFiles<D extends Decoder> {
  readonly #codec: Codec<D>;
  readonly #decoders = new Map<number, D>();
  /** The frame that was decoded last. It is kept so that saving it takes no second decoding. */
  #last: { id: number; index: number; frame: ReturnType<D["frame"]> } | undefined;

  constructor(codec: Codec<D>) {
    this.#codec = codec;
  }

  service(): Service {
    return {
      start: async (module) => {
        await this.#codec.initialize({ module_or_path: module });
      },
      open: (id, bytes) => {
        this.#decoders.set(id, new this.#codec.Decoder(new Uint8Array(bytes)));
      },
      info: (id) => readInfo(this.decoder(id)),
      picture: (id, index) => this.picture(id, index),
      close: (id) => {
        if (this.#last?.id === id) this.#freeLast();
        this.#decoders.get(id)?.free();
        this.#decoders.delete(id);
      },
    };
  }

  decoder(id: number): D {
    const decoder = this.#decoders.get(id);
    if (!decoder) throw new Error("the file is closed");
    return decoder;
  }

  /** The frame is valid until the next call. */
  frame(id: number, index: number): ReturnType<D["frame"]> {
    if (this.#last?.id !== id || this.#last.index !== index) {
      this.#freeLast();
      this.#last = { id, index, frame: this.decoder(id).frame(index) as ReturnType<D["frame"]> };
    }
    return this.#last.frame;
  }

  async picture(id: number, index: number): Promise<Picture> {
    return { bitmap: await createImageBitmap(shrinkToFit(toImageData(this.frame(id, index)))) };
  }

  #freeLast(): void {
    this.#last?.frame.free();
    this.#last = undefined;
  }
}
