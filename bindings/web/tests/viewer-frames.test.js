// How the viewer zooms, plays and turns pages, also when decoding is slow.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { inEachBrowser } from "./browsers.js";
import { GOLDEN, golden, referenceFrame, rle, save } from "./files.js";
import { countDecodedFrames } from "./in-page.js";
import { cardOf, ViewerPage } from "./viewer-page.js";

const PAGES = "pages_adaptive.rle";
const ANIMATION = "frames_rgb8_adaptive.rle";
const path = (name) => join(GOLDEN, name);
const pixelsOf = (name, index) => [...referenceFrame(name, index).data];
const pngOf = (name, number) => rle(["decode", path(name), "--frame", `${number}`, "-o", "-"]);

inEachBrowser((browser) => {
  const viewer = new ViewerPage(browser);
  const text = async (selector) => (await browser.texts(selector))[0];
  const stalledWorkers = (count) => browser.waitFor((count) => window.workers.stalledCount() === count, count);
  const makeFileSlow = (name) =>
    browser.run((slowSize) => {
      window.workers.isSlow = (size) => size === slowSize;
    }, golden(name).length);
  const makeFramesSlow = (...indices) =>
    browser.run((indices) => {
      window.workers.isSlow = (_, index) => indices.includes(index);
    }, indices);

  test("beside a slow file, others show, play, turn and save, and Close cancels it", async () => {
    await viewer.open({ reducesMotion: false });
    await makeFileSlow("stored.rle");
    await viewer.pick(path("stored.rle"), path(ANIMATION), path(PAGES));
    await browser.waitForText(".busy", "Decoding stored.rle… Close cancels it.");
    await browser.waitForText(".position", "Frame 9 of 9");
    await browser.click(`${cardOf(PAGES)} .next`);
    await browser.waitForText(".position", "Page 2 of 6");
    assert.deepEqual(await viewer.savePng("pages_adaptive-2.png", cardOf(PAGES)), pngOf(PAGES, 2));
    await stalledWorkers(1);
    await browser.click(".close");
    await stalledWorkers(0);
  });

  test("a slow file is saved without being decoded again", async () => {
    await viewer.open();
    await browser.run(countDecodedFrames);
    await makeFileSlow("stored.rle");
    await viewer.pick(path("stored.rle"));
    await stalledWorkers(1);
    // This shows only once the first file counts as slow, and has a worker to itself.
    await viewer.pick(path(PAGES));
    await browser.waitForText(".position", "Page 1 of 6");
    await browser.run(() => window.workers.finish());
    await viewer.settle();
    await browser.click(`${cardOf(PAGES)} .next`);
    await browser.waitForText(".position", "Page 2 of 6");
    assert.deepEqual(await viewer.savePng("stored.png", cardOf("stored.rle")), pngOf("stored.rle", 1));
    assert.equal(await browser.run(() => window.decodedFrames), 3);
  });

  test("files past the limit of workers wait their turn", async () => {
    await viewer.open();
    await makeFileSlow("stored.rle");
    await viewer.pick(...Array.from({ length: 18 }, (_, at) => save(`many/${at}.rle`, golden("stored.rle"))));
    await stalledWorkers(16);
    await browser.run(() => window.workers.finish());
    await viewer.settle();
    assert.equal((await browser.texts("article:has(.picture:not([hidden]))")).length, 18);
    assert.ok((await browser.run(() => window.workers.running.size)) <= 16);
  });

  test("dragging backwards decodes the frame where the slider stops, and drops the others", async () => {
    await viewer.open();
    await viewer.show(path(ANIMATION));
    await makeFramesSlow(8);
    await viewer.drag(9);
    await stalledWorkers(1);
    await viewer.drag(8, 7, 6, 5, 4, 3);
    await browser.waitForText(".position", "Frame 3 of 9");
    assert.deepEqual(await viewer.pixels(), pixelsOf(ANIMATION, 2));
    assert.deepEqual(await browser.run(() => window.workers.asked), [0, 8, 2]);
    assert.equal(await text(".busy"), "");
  });

  test("while a page is pending, Save writes the one that is shown", async () => {
    await viewer.open();
    await viewer.show(path(PAGES));
    await makeFramesSlow(1);
    await browser.click(".next");
    await browser.waitForText(".busy", `Decoding ${PAGES}, page 2…`);
    assert.equal(await text(".position"), "Page 1 of 6");
    assert.deepEqual(await viewer.savePng("pages_adaptive-1.png"), pngOf(PAGES, 1));
    await browser.click(".previous");
    assert.equal(await text(".busy"), "");
    await stalledWorkers(0);
  });

  test("Previous and Next turn pages, and the size line follows", async () => {
    await viewer.open();
    await viewer.show(path(PAGES));
    assert.deepEqual(await browser.texts(".frames [aria-disabled=true]"), ["Previous"]);
    const sizes = new Set();
    for (let index = 1; index < 6; index++) {
      await browser.click(".next");
      await browser.waitForText(".position", `Page ${index + 1} of 6`);
      const { width, height, data } = referenceFrame(PAGES, index);
      assert.ok((await text(".facts")).startsWith(`${width} × ${height} · `));
      if (index === 1) assert.deepEqual(await viewer.pixels(), [...data]);
      sizes.add(`${width} × ${height}`);
    }
    assert.ok(sizes.size > 1);
    assert.deepEqual(await browser.texts(".frames [aria-disabled=true]"), ["Next"]);
    await browser.click(".previous");
    await browser.waitForText(".position", "Page 5 of 6");
  });

  test("after a damaged page, good pages show again and the error goes", async () => {
    await viewer.open();
    await viewer.show(save("torn.rle", golden(PAGES).subarray(0, -1)));
    for (const number of [1, 2]) {
      await viewer.drag(6);
      await browser.waitForText("article .message", "torn.rle, page 6 cannot be shown");
      assert.match(await text("article .message"), /cut short.* Turn to another page/);
      await viewer.drag(number);
      await browser.waitForText(".position", `Page ${number} of 6`);
      assert.deepEqual([await viewer.pixels(), await text("article .message")], [pixelsOf(PAGES, number - 1), ""]);
    }
  });

  test("an animation stops at a damaged frame, and cannot be saved", async () => {
    await viewer.open({ reducesMotion: false });
    await viewer.show(save("torn.rle", golden("frames_rgb8_varint.rle").subarray(0, -1)));
    await browser.waitForText("article .message", "torn.rle, frame 9 cannot be shown");
    assert.equal(await text(".play"), "Play");
    await browser.click(".previous");
    await browser.waitForText(".position", "Frame 8 of 9");
    await browser.click(".save");
    await browser.waitForText("article .message", "torn.rle cannot be saved: frame 9: the .rle file is cut short");
  });

  test("an animation that has ended says Play, and Play starts it again", async () => {
    await viewer.open();
    await viewer.show(path(ANIMATION));
    assert.deepEqual(await browser.texts(".play, .position"), ["Play", "Frame 1 of 9"]);
    for (const plays of [3, 6]) {
      await browser.click(".play");
      await browser.waitFor((count) => window.workers.asked.length === count, 9 * plays);
      await browser.waitForText(".play", "Play");
      assert.equal(await text(".position"), "Frame 9 of 9");
    }
  });

  test("it enlarges with sharp pixels, fits the width, and reduces smoothly", async () => {
    await viewer.open();
    await viewer.show(path(ANIMATION));
    const look = () =>
      browser.run(() => {
        const canvas = document.querySelector("canvas");
        return [canvas.offsetWidth, canvas.offsetHeight, getComputedStyle(canvas).imageRendering];
      });
    const choose = (value) =>
      browser.run((value) => {
        Object.assign(document.querySelector(".scale"), { value }).dispatchEvent(new Event("change"));
      }, value);
    await browser.click(".zoom-in");
    await browser.click(".zoom-in");
    assert.deepEqual(await look(), [48, 30, "pixelated"]);
    await choose("64");
    assert.deepEqual(await look(), [1024, 640, "pixelated"]);
    assert.deepEqual(await browser.texts(".zoom [aria-disabled=true]"), ["+"]);
    await choose("width");
    const room = await browser.run(() => document.querySelector(".picture").clientWidth);
    const [width, height, rendering] = await look();
    assert.deepEqual([width, Math.abs(height - (room * 10) / 16) <= 1, rendering], [room, true, "pixelated"]);
    await choose("fit");
    await browser.click(".zoom-out");
    assert.deepEqual(await look(), [8, 5, "auto"]);
  });
});
