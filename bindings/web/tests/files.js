// The packed package, test files, and what the native command makes of them.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const WEB = join(ROOT, "bindings/web");
export const GOLDEN = join(ROOT, "tests/golden");
const RLE = process.env.RLE ?? join(ROOT, "target/debug/rle");

export const scratch = mkdtempSync(join(tmpdir(), "rle-web-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export const golden = (name) => readFileSync(join(GOLDEN, name));
export const rle = (parameters, input) => execFileSync(RLE, parameters, { input, stdio: "pipe", maxBuffer: 1 << 28 });
export const hashOf = (bytes) => createHash("sha256").update(bytes).digest("hex");

export const goldenFiles = golden("expected.tsv")
  .toString()
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => {
    const [name, size, pixelType, , , frames, timing] = line.split("\t");
    return { name, size, pixelType, frameCount: Number(frames), timing };
  });

/** Installs what `npm pack` makes in the scratch folder, and returns the package's folder. */
export function installPackage() {
  const npm = (cwd, ...parameters) => execFileSync("npm", parameters, { cwd, encoding: "utf8", stdio: "pipe" });
  const archive = npm(WEB, "pack", "--ignore-scripts", "--pack-destination", scratch).trim();
  writeFileSync(join(scratch, "package.json"), '{ "type": "module" }');
  npm(scratch, "install", "--offline", "--no-audit", `./${archive}`);
  return join(scratch, "node_modules/rle-studio");
}

/** A frame of a golden file as the command writes it to PNG, and another program reads that. */
export function referenceFrame(name, index) {
  const png = PNG.sync.read(rle(["decode", join(GOLDEN, name), "--frame", `${index + 1}`, "-o", "-"]));
  return { width: png.width, height: png.height, data: png.data };
}

/** The PNG reader blackens pixels that have the colour key. */
export function withoutHiddenColors(pixels) {
  return Buffer.from(pixels.map((byte, at) => (pixels[at | 3] === 0 ? 0 : byte)));
}

export function withBitFlipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at] ^= 1 << (at % 8);
  return copy;
}

const chart = golden("sample-chart_adaptive.rle");
export const damagedFiles = [
  { name: "empty.rle", bytes: Buffer.alloc(0), cause: /not an RLE Studio file/ },
  { name: "png.rle", bytes: readFileSync(join(ROOT, "assets/icon.png")), cause: /not an RLE Studio file/ },
  { name: "no-header.rle", bytes: chart.subarray(0, 8), cause: /cut short/ },
  { name: "cut.rle", bytes: chart.subarray(0, 2000), cause: /cut short: rows \d+ to 399 are lost/ },
  { name: "flipped.rle", bytes: withBitFlipped(chart, 2000), cause: /damaged: rows \d+ to \d+ are lost/ },
];

/** A 1-bit image that takes 34 MB as it is, and just over 1 GiB as RGBA. */
export function hugeFile() {
  const pbm = Buffer.concat([Buffer.from("P4 16384 16385\n"), Buffer.alloc(2048 * 16385)]);
  return rle(["compress", "-", "--variant", "varint", "--layout", "scanlines", "--filter", "none", "-o", "-"], pbm);
}

/** Writes a file in the scratch folder, and returns its path. */
export function save(name, bytes) {
  const path = join(scratch, name);
  mkdirSync(join(path, ".."), { recursive: true });
  writeFileSync(path, bytes);
  return path;
}
