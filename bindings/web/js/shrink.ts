// Makes a picture small enough for a canvas.
// `createImageBitmap` can resize too, but in Firefox it fails on large ones.

import { RGBA_BYTES } from "./read.js";

/** Browsers draw nothing on a canvas that is much larger. */
const MAX_CANVAS_SIDE = 16_384;

type Span = { start: number; end: number };

/** Each new pixel is the mean of those that it covers. A picture that fits is returned as it is. */
export function shrinkToFit(picture: ImageData): ImageData {
  const scale = MAX_CANVAS_SIDE / Math.max(picture.width, picture.height);
  if (scale >= 1) return picture;
  const columns = spans(picture.width, scale);
  const rows = spans(picture.height, scale);
  const shrunk = new ImageData(columns.length, rows.length);
  let at = 0;
  for (const row of rows) {
    for (const column of columns) {
      writeMean(picture, column, row, shrunk.data, at);
      at += RGBA_BYTES;
    }
  }
  return shrunk;
}

/** The old pixels that each new one covers, along one side. */
function spans(side: number, scale: number): Span[] {
  const length = Math.max(1, Math.round(side * scale));
  const edge = (index: number): number => Math.floor((index * side) / length);
  return Array.from({ length }, (_, index) => ({ start: edge(index), end: edge(index + 1) }));
}

function writeMean({ data, width }: ImageData, column: Span, row: Span, output: Uint8ClampedArray, at: number): void {
  let red = 0;
  let green = 0;
  let blue = 0;
  let alpha = 0;
  for (let y = row.start; y < row.end; y++) {
    for (let x = column.start; x < column.end; x++) {
      const pixel = (y * width + x) * RGBA_BYTES;
      // Colours are weighted by opacity, or those of transparent pixels would show.
      const opacity = data[pixel + 3] ?? 0;
      red += opacity * (data[pixel] ?? 0);
      green += opacity * (data[pixel + 1] ?? 0);
      blue += opacity * (data[pixel + 2] ?? 0);
      alpha += opacity;
    }
  }
  if (alpha === 0) return;
  output[at] = red / alpha;
  output[at + 1] = green / alpha;
  output[at + 2] = blue / alpha;
  output[at + 3] = alpha / ((column.end - column.start) * (row.end - row.start));
}
