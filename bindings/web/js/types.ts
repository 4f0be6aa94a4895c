/** The bytes of a `.rle` file. Node's `Buffer` is one of these. */
export type Bytes = ArrayBuffer | ArrayBufferView;

export interface Options {
  /** The most bytes that the decoded pixels may take: 1 GiB by default. Nothing is decoded of a larger file. */
  maxBytes?: number;
}

/** Text that came with an image. Show it as text: it may hold anything. */
export interface Text {
  readonly keyword: string;
  readonly text: string;
}

/** How frames are played. */
export interface Animation {
  /** The milliseconds that each frame is shown. */
  readonly delays: readonly number[];
  /** How many times it plays in all; 0 for ever. */
  readonly loopCount: number;
}

/** What a file's header says. Pages may differ: the size, type and texts are those of the first. */
export interface Info {
  readonly width: number;
  readonly height: number;
  /** The type that the pixels have in the file, such as `indexed4` or `rgb16`. */
  readonly pixelType: string;
  /** The method that coded them, such as `adaptive`. */
  readonly method: string;
  readonly frameCount: number;
  /** `null` for pages and for a single image. */
  readonly animation: Animation | null;
  readonly texts: readonly Text[];
}

/** A whole file, decoded. */
export interface RleImage extends Info {
  /** Every frame or page as 8-bit RGBA. Where there is no `ImageData`, as in Node, plain objects with its fields. */
  readonly frames: [ImageData, ...ImageData[]];
}

/** A file that is decoded a frame at a time. */
export interface RleFile extends Info {
  /** Decodes the frame at `index`, from 0. It is fastest to ask for them in order. */
  frame(index: number): ImageData;
  /** Frees the file's memory now, without waiting for garbage collection. */
  close(): void;
}
