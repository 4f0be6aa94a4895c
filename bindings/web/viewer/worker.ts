import initialize, { Decoder, type Png } from "../build/viewer/codec.js";
import { pairTexts } from "../js/read.js";
import { serve } from "../js/remote.js";
import { OpenFiles, type Picture, type Service } from "../js/service.js";
import type { Info } from "../js/types.js";

/** A picture, with what may differ from one page to the next. */
export type Page = Picture & Pick<Info, "width" | "height" | "pixelType" | "texts">;
export type PngFile = { blob: Blob; losses: string[] };
export type ViewerService = Service & {
  page(id: number, index: number): Promise<Page>;
  toPng(id: number, index: number): PngFile;
  toApng(id: number): PngFile;
};

const files = new OpenFiles({ initialize, Decoder });

async function page(id: number, index: number): Promise<Page> {
  const frame = files.frame(id, index);
  const [width, height] = [frame.width(), frame.height()];
  return {
    width,
    height,
    pixelType: frame.pixelType(),
    texts: pairTexts(frame.texts()),
    ...(await files.picture(id, index)),
  };
}

function toFile(png: Png): PngFile {
  const blob = new Blob([png.bytes as Uint8Array<ArrayBuffer>], { type: "image/png" });
  const { losses } = png;
  png.free();
  return { blob, losses };
}

const service: ViewerService = {
  ...files.service(),
  page,
  toPng: (id, index) => toFile(files.frame(id, index).toPng()),
  toApng: (id) => toFile(files.decoder(id).toApng()),
};
serve(service);
