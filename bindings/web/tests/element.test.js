import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inEachBrowser } from "./browsers.js";
import { damagedFiles, GOLDEN, golden, goldenFiles, hashOf, installPackage, rle, save, scratch } from "./files.js";
import { paint, shownPixels, watchWorkers } from "./in-page.js";
import { serve } from "./server.js";

const ANIMATION = "frames_rgb8_adaptive.rle";
const ENDLESS = "frames_long_adaptive.rle";
/** At 60 a second, longer than any frame of these lasts. */
const PAINTS_TO_REST = 20;

const dist = join(installPackage(), "dist");
const { decode } = await import(join(dist, "index.js"));
const { frames } = await decode(golden(ANIMATION));
cpSync(GOLDEN, scratch, { recursive: true });
for (const { name, bytes } of damagedFiles) save(name, bytes);
save("last-cut.rle", golden("frames_rgb8_varint.rle").subarray(0, -1));
for (const [name, missing] of [["whole"], ["no-worker", "worker.js"], ["no-module", "decoder.wasm"]]) {
  cpSync(dist, join(scratch, name), { recursive: true });
  if (missing) rmSync(join(scratch, name, missing));
  save(
    `${name}.html`,
    `<!doctype html><script type="module">import "./${name}/element.js";
     import { decode } from "./${name}/index.js"; window.decode = decode;</script><div></div>`,
  );
}
save("late.html", "<!doctype html><rle-image></rle-image>");
const { origin, requests } = await serve();

/** A canvas rounds the colours of pixels that are not opaque. */
const opaqueColors = (data) => data.map((byte, at) => (at % 4 === 3 || data[at | 3] === 255 ? byte : 0));

inEachBrowser((browser) => {
  async function open(name = "whole") {
    await browser.goto(`${origin}/${name}.html`);
    await browser.run(watchWorkers);
  }

  /** Adds an element that lists the frames it has shown. */
  const start = (properties) =>
    browser.run((properties) => {
      const element = Object.assign(document.createElement("rle-image"), { shown: [] }, properties);
      element.addEventListener("framechange", () => element.shown.push(element.frame));
      return document.body.appendChild(element);
    }, properties);

  async function add(properties) {
    const element = await start(properties);
    await browser.waitFor((it) => it.shown.length > 0 || it.error !== null, element);
    return element;
  }

  const set = (element, properties) => browser.run((it, given) => void Object.assign(it, given), element, properties);
  const shown = (element) => browser.run((it) => it.shown, element);
  const errorOf = (element) => browser.run((it) => it.error?.message ?? null, element);
  const waitForFrames = (element, count) => browser.waitFor((it, count) => it.shown.length >= count, element, count);

  test("decode gives ImageData, with the same pixels as in Node", async () => {
    await open();
    const names = [...goldenFiles, ...damagedFiles].map(({ name }) => name);
    const found = await browser.run((names) => {
      const hashOf = async ({ data }) => new Uint8Array(await crypto.subtle.digest("SHA-256", data)).toHex();
      const read = async (name) => {
        const { frames } = await window.decode(await (await fetch(name)).arrayBuffer());
        return Promise.all(frames.filter((it) => it instanceof ImageData).map(hashOf));
      };
      return Promise.all(names.map((name) => read(name).catch((error) => error.message)));
    }, names);
    for (const { name } of goldenFiles) {
      const expected = (await decode(golden(name))).frames.map(({ data }) => hashOf(data));
      assert.deepEqual(found.shift(), expected, name);
    }
    for (const { cause } of damagedFiles) assert.match(found.shift(), cause);
  });

  test("it shows every golden file, and decodes only in a worker", async () => {
    await open();
    const found = await browser.run(
      (names) => {
        window.WebAssembly = undefined;
        const look = async (src) => {
          const it = Object.assign(document.createElement("rle-image"), { src, paused: true });
          it.style = "width: max-content";
          await new Promise((resolve) =>
            document.body.append(Object.assign(it, { onload: resolve, onerror: resolve })),
          );
          if (it.error) throw it.error;
          const canvas = it.shadowRoot.querySelector("canvas");
          const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          const exact = data.map((byte, at) => (at % 4 === 3 || data[at | 3] === 255 ? byte : 0));
          const size = `${it.offsetWidth}x${it.offsetHeight}`;
          it.remove();
          return { size, alpha: data[3], hash: new Uint8Array(await crypto.subtle.digest("SHA-256", exact)).toHex() };
        };
        return Promise.all(names.map(look));
      },
      goldenFiles.map(({ name }) => name),
    );
    for (const { name, size } of goldenFiles) {
      const [{ width, height, data }] = (await decode(golden(name))).frames;
      const { size: foundSize, alpha, hash } = found.shift();
      if (Math.max(width, height) > 16_384) assert.deepEqual([foundSize, alpha], ["1x16384", 255], name);
      else assert.deepEqual([foundSize, hash], [size, hashOf(opaqueColors(data))], name);
    }
    // Only the shared one outlasts the files.
    await browser.waitFor(() => window.workers.running.size <= 1);
  });

  test("a picture that is too large for a canvas is scaled down, without the colour of hidden pixels", async () => {
    const header = "P7\nWIDTH 2\nHEIGHT 32768\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n";
    const halfRed = Buffer.alloc(2 * 16_384 * 4, Buffer.from([255, 0, 0, 255, 0, 255, 0, 0]));
    const greys = Buffer.alloc(2 * 16_384 * 4, Buffer.from([10, 10, 10, 255, 30, 30, 30, 255]));
    save(
      "tall.rle",
      rle(["compress", "-", "--variant", "quick", "-o", "-"], Buffer.concat([Buffer.from(header), halfRed, greys])),
    );
    await open();
    const pixels = await browser.run(shownPixels, await add({ src: "tall.rle" }));
    assert.deepEqual(
      [pixels.length, pixels.slice(0, 4), pixels.slice(-4)],
      [16_384 * 4, [255, 0, 0, 128], [20, 20, 20, 255]],
    );
  });

  test("an animation plays as often as it says, no faster, and stays on its last frame", async () => {
    await open();
    const startTime = performance.now();
    const element = await add({ src: ANIMATION });
    await waitForFrames(element, 27);
    assert.ok(performance.now() - startTime >= 3 * 450 - 90);
    await browser.run(paint, PAINTS_TO_REST);
    const thrice = Array.from({ length: 27 }, (_, at) => at % 9);
    assert.deepEqual(await shown(element), thrice);
    assert.deepEqual(await browser.run(shownPixels, element), [...frames[8].data]);
  });

  test("it pauses, seeks and goes on", async () => {
    await open();
    const element = await add({ src: ANIMATION, paused: true });
    await browser.run((it) => {
      it.frame = 2;
      it.frame = 5;
    }, element);
    await waitForFrames(element, 2);
    await browser.run(paint, PAINTS_TO_REST);
    assert.deepEqual(await shown(element), [0, 5]);
    assert.deepEqual(await browser.run(shownPixels, element), [...frames[5].data]);
    await assert.rejects(set(element, { frame: 9 }), /no frame at index 9/);
    await browser.run((it) => it.removeAttribute("paused"), element);
    await waitForFrames(element, 4);
    assert.deepEqual((await shown(element)).slice(0, 4), [0, 5, 6, 7]);
  });

  test("a frame can be set before the upgrade, or before the file has loaded", async () => {
    await open("late");
    const early = await browser.find("rle-image");
    await set(early, { frame: 3, paused: true, src: ANIMATION });
    await browser.run((it) => {
      it.shown = [];
      it.addEventListener("framechange", () => it.shown.push(it.frame));
      document.body.append(
        Object.assign(document.createElement("script"), { type: "module", src: "whole/element.js" }),
      );
    }, early);
    await waitForFrames(early, 1);
    await set(early, { frame: 6 });
    await waitForFrames(early, 2);
    assert.deepEqual(await shown(early), [3, 6]);
    assert.deepEqual(await browser.run(shownPixels, early), [...frames[6].data]);

    assert.deepEqual(await shown(await add({ frame: 4, paused: true, src: ANIMATION })), [4]);
    const beyond = await add({ frame: 9, paused: true, src: ANIMATION });
    await set(beyond, { paused: false });
    await browser.run(paint, PAINTS_TO_REST);
    assert.equal(await errorOf(beyond), `${ANIMATION}: there is no frame at index 9: the last is at 8`);
    await set(beyond, { frame: 7 });
    await waitForFrames(beyond, 2);
    assert.deepEqual((await shown(beyond)).slice(0, 2), [7, 8]);
  });

  test("it is not loaded again when it is moved, or taken off the page and put back", async () => {
    await open();
    requests.length = 0;
    const element = await add({ src: ANIMATION, paused: true, frame: 4 });
    await browser.run((it) => document.querySelector("div").append(it), element);
    await browser.run(async (it) => {
      it.remove();
      await new Promise((resolve) => window.setTimeout(resolve));
      document.body.append(it);
    }, element);
    assert.deepEqual(await browser.run(shownPixels, element), [...frames[4].data]);
    await set(element, { paused: false });
    await waitForFrames(element, 3);
    assert.deepEqual((await shown(element)).slice(0, 3), [4, 5, 6]);
    assert.equal(requests.filter((path) => path.endsWith(".rle")).length, 1);
  });

  test("it rests while it is out of view or off the page", async () => {
    await open();
    const element = await add({ src: ENDLESS, style: "margin-top: 500vh" });
    await browser.run(paint, PAINTS_TO_REST);
    assert.deepEqual(await shown(element), [0]);
    await browser.run((it) => it.scrollIntoView(), element);
    await waitForFrames(element, 2);
    const count = await browser.run((it) => {
      window.removed = it.parentNode.removeChild(it);
      return it.shown.length;
    }, element);
    await browser.run(paint, PAINTS_TO_REST);
    assert.equal(await browser.run(() => window.removed.shown.length), count);
  });

  test("a slow file holds up no other, and is cancelled when it is removed", async () => {
    await open();
    await browser.run((slowSize) => {
      window.workers.isSlow = (size) => size === slowSize;
    }, golden("stored.rle").length);
    const slow = await start({ src: "stored.rle" });
    await browser.waitFor(() => window.workers.stalledCount() === 1);
    await waitForFrames(await start({ src: ANIMATION }), 3);
    await browser.run((it) => it.remove(), slow);
    await browser.waitFor(() => window.workers.stalledCount() === 0);
  });

  test("the last src wins, and CSS sizes it as it does an image", async () => {
    await open();
    const element = await add({ src: ANIMATION, style: "width: 320px" });
    const found = await browser.run(async (it) => {
      it.src = "wide_adaptive.rle";
      it.src = "cut.rle";
      it.src = "sample-chart_adaptive.rle";
      await new Promise((onload, onerror) => Object.assign(it, { onload, onerror }));
      const { offsetHeight } = it;
      it.style = "height: 100px";
      return [it.info.width, offsetHeight, it.offsetWidth];
    }, element);
    assert.deepEqual(found, [640, 200, 160]);
  });

  test("a damaged or missing file gives an error that names it, and shows alt as text", async () => {
    await open();
    const alt = "<b>a chart</b>";
    for (const { name, cause } of [...damagedFiles, { name: "missing.rle", cause: /status 404/ }]) {
      const element = await add({ src: name, alt });
      const message = await errorOf(element);
      assert.ok(message.startsWith(`${name}: `), message);
      assert.match(message, cause);
      assert.equal(await browser.run((it) => it.shadowRoot.textContent, element), alt);
    }
    assert.equal(await errorOf(await add({ src: ANIMATION })), null);
  });

  test("after a damaged frame it shows the one that it showed before", async () => {
    await open();
    const element = await add({ src: "last-cut.rle", paused: true });
    await set(element, { frame: 8 });
    await browser.waitFor((it) => it.error !== null, element);
    await set(element, { frame: 0 });
    await waitForFrames(element, 2);
    assert.equal(await errorOf(element), null);
    assert.deepEqual(await browser.run(shownPixels, element), [...frames[0].data]);
  });

  test("a worker or a module that is missing gives an error", async () => {
    await open("no-worker");
    assert.match(await errorOf(await add({ src: ANIMATION })), /worker could not be started/);
    await open("no-module");
    assert.match(await errorOf(await add({ src: ANIMATION })), /loaded from .*no-module\/decoder.wasm: .* status 404/);
  });

  test("a screen reader finds an image named by alt", async () => {
    await open();
    const named = await browser.describe(await add({ src: "stored.rle", alt: "Noise" }));
    assert.match(`${named.role} ${named.name}`, /^(image|img) Noise$/);
    assert.doesNotMatch((await browser.describe(await add({ src: "stored.rle", alt: "" }))).role, /image|img/);
  });
});
