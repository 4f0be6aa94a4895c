// Saves what a card shows as a PNG file.

import { newSource, type Source } from "../js/pool.js";
import type { Remote } from "../js/remote.js";
import { pool } from "./pool.js";
import type { PngFile, ViewerService } from "./worker.js";

/** How long a saved file stays in memory, for a browser that asks where to put it before it reads it. */
const DOWNLOAD_LIFETIME_MS = 60_000;

/** `frame` is an index, or `all` for a whole animation. */
export function makePng(source: Source, frame: number | "all", signal: AbortSignal): Promise<PngFile> {
  const write = (worker: Remote<ViewerService>): Promise<PngFile> =>
    frame === "all" ? worker.call("toApng", source.id) : worker.call("toPng", source.id, frame);
  return pool.run(source, signal, write);
}

/** As `makePng`, but as if for another file, so that it neither waits for this one's decoding nor holds that up. */
export async function makePngAside(source: Source, frame: number | "all", signal: AbortSignal): Promise<PngFile> {
  const copy = newSource(source.bytes);
  try {
    return await makePng(copy, frame, signal);
  } finally {
    pool.release(copy);
  }
}

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME_MS);
}
