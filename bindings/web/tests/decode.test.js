import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { PNG } from "pngjs";
import {
  damagedFiles,
  golden,
  goldenFiles,
  hugeFile,
  installPackage,
  ROOT,
  referenceFrame,
  rle,
  save,
  withBitFlipped,
  withoutHiddenColors,
} from "./files.js";

const folder = installPackage();
const { decode, open } = await import(join(folder, "dist/index.js"));

test("the package has a manual and licences, and the library's version", () => {
  assert.deepEqual(readdirSync(folder), ["LICENSE-APACHE", "LICENSE-MIT", "README.md", "dist", "package.json"]);
  const { version } = JSON.parse(readFileSync(join(folder, "package.json")));
  assert.equal(rle(["--version"]).toString(), `rle ${version}\n`);
});

// With the encoders left in, as after a trait is renamed, it is far larger.
test("the module takes at most 260 kB gzipped", (t) => {
  const size = gzipSync(readFileSync(join(folder, "dist/decoder.wasm")), { level: 9 }).length;
  t.diagnostic(`${size} bytes`);
  assert.ok(size <= 260_000, `${size} bytes`);
});

test("every frame of every golden file is what the command decodes", async () => {
  for (const { name, size, pixelType, frameCount, timing } of goldenFiles) {
    const { frames, animation, ...info } = await decode(golden(name));
    assert.deepEqual(
      [`${info.width}x${info.height}`, info.pixelType, info.frameCount, frames.length],
      [size, pixelType, frameCount, frameCount],
    );
    assert.equal(animation ? `${animation.loopCount}x${animation.delays.reduce((a, b) => a + b)}` : "-", timing);
    frames.forEach(({ width, height, data }, index) => {
      const expected = referenceFrame(name, index);
      assert.deepEqual([width, height, data.constructor], [expected.width, expected.height, Uint8ClampedArray]);
      assert.ok(withoutHiddenColors(data).equals(withoutHiddenColors(expected.data)), `${name}, frame ${index}`);
    });
  }
});

test("every method of the command gives back the pixels of a PNG file", async () => {
  const png = readFileSync(join(ROOT, "assets/samples/badge.png"));
  const { rows } = JSON.parse(rle(["compare", "-", "--json"], png));
  const methods = new Set([...rows.map((row) => row.variant).filter(Boolean), "dense"]);
  assert.ok(methods.has("adaptive") && methods.has("quick") && methods.has("varint"));
  for (const method of methods) {
    const image = await decode(rle(["compress", "-", "--variant", method, "-o", "-"], png));
    assert.equal(image.method, method);
    assert.ok(PNG.sync.read(png).data.equals(Buffer.from(image.frames[0].data)), method);
  }
});

test("an open file gives its frames in any order, until it is closed", async () => {
  const bytes = golden("frames_rgb8_adaptive.rle");
  const { frames } = await decode(bytes);
  const file = await open(bytes);
  for (const index of [3, 4, 4, 0, 1, 8, 0]) assert.deepEqual(file.frame(index), frames[index]);
  for (const index of [-1, 0.5, 9, 2 ** 32, Number.NaN, "1"]) assert.throws(() => file.frame(index), RangeError);
  file.close();
  file.close();
  assert.throws(() => file.frame(0), /the file is closed/);
});

test("the frames before a damaged one can be read", async () => {
  const bytes = golden("frames_rgb8_varint.rle");
  const file = await open(bytes.subarray(0, -1));
  for (let tries = 0; tries < 2; tries++) assert.throws(() => file.frame(8), /frame 9: .* cut short/);
  assert.deepEqual(file.frame(0), (await decode(bytes)).frames[0]);
});

test("bytes come in any view, which is free again at once", async () => {
  const bytes = golden("stored.rle");
  const expected = await decode(bytes);
  const padded = new Uint8Array([0, 0, ...bytes, 0]);
  const pending = [
    new Uint8Array(bytes).buffer,
    padded.subarray(2, -1),
    new DataView(padded.buffer, 2, bytes.length),
  ].map((it) => decode(it));
  padded.fill(0);
  for (const image of await Promise.all(pending)) assert.deepEqual(image, expected);
  for (const wrong of ["a.rle", 5, undefined, new Blob([bytes])]) await assert.rejects(decode(wrong), TypeError);
});

test("a damaged file is refused with the cause", async () => {
  for (const { bytes, cause } of damagedFiles) await assert.rejects(decode(bytes), cause);
});

test("no cut and no flipped bit goes unnoticed, or traps", async () => {
  const isClear = (error) => error.constructor === Error && /\.rle|RLE Studio|too large/.test(error.message);
  for (const name of ["metadata.rle", "frames_gray1_quick.rle", "pages_adaptive.rle", "table-8.rle"]) {
    const bytes = golden(name);
    for (let at = 0; at < bytes.length; at++) {
      await assert.rejects(decode(bytes.subarray(0, at)), isClear, `${name} cut at ${at}`);
      await assert.rejects(decode(withBitFlipped(bytes, at)), isClear, `${name} flipped at ${at}`);
    }
  }
});

test("the limit counts RGBA: of all frames for decode, and of one for open", async () => {
  const bytes = golden("frames_gray1_adaptive.rle");
  const frameBytes = 64 * 10 * 4;
  assert.equal((await decode(bytes, { maxBytes: 9 * frameBytes })).frames.length, 9);
  await assert.rejects(decode(bytes, { maxBytes: 9 * frameBytes - 1 }), /too large: 23040 bytes/);
  assert.equal((await open(bytes, { maxBytes: frameBytes })).frame(8).width, 64);
  await assert.rejects(async () => (await open(bytes, { maxBytes: frameBytes - 1 })).frame(0), /too large/);
  await assert.rejects(decode(hugeFile()), /too large: 1073807360 bytes, and the limit is 1073741824/);
  for (const maxBytes of [-1, Number.NaN, "1G", null]) await assert.rejects(decode(bytes, { maxBytes }), RangeError);
});

test("a server can import the element", () => {
  const script = save("server.js", 'console.log(Object.keys(await import("rle-studio/element")).join());');
  assert.equal(execFileSync(process.execPath, [script], { encoding: "utf8" }), "RleImageElement,setModuleUrl\n");
});

test("the module is exported, and is loaded from the address that is set", () => {
  const script = save(
    "address.js",
    `import { readFileSync } from "node:fs";
     import { decode, setModuleUrl } from "rle-studio";
     for (const url of [import.meta.url, import.meta.resolve("rle-studio/decoder.wasm")]) {
       setModuleUrl(url);
       console.log(await decode(readFileSync(process.argv[2])).then((image) => image.width, (error) => error.message));
     }`,
  );
  const chart = save("chart.rle", golden("sample-chart_adaptive.rle"));
  const printed = execFileSync(process.execPath, [script, chart], { encoding: "utf8" });
  assert.match(
    printed,
    /^the decoder's module could not be loaded from file:.*address.js: it is not WebAssembly\n640\n$/,
  );
});
