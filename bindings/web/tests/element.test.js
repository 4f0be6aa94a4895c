import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { launch, newPage, serve, shownPixels } from "./browser.js";
import { damagedFiles, GOLDEN, golden, goldenFiles, hashOf, installPackage, save, scratch } from "./files.js";

const { decode } = await import(join(installPackage(), "dist/index.js"));
cpSync(GOLDEN, scratch, { recursive: true });
for (const { name, bytes } of damagedFiles) save(name, bytes);
save("index.html", '<!doctype html><script type="module" src="node_modules/rle-studio/dist/element.js"></script>');
const origin = await serve();
const browser = await launch();

const ANIMATION = "frames_rgb8_adaptive.rle";
const { frames } = await decode(golden(ANIMATION));
const open = (t) => newPage(t, browser, `${origin}/index.html`);

/** Adds an element, and waits until it has loaded or failed. It lists the frames that it has shown. */
function add(page, properties) {
  return page.evaluateHandle(async (properties) => {
    const element = Object.assign(document.createElement("rle-image"), { shown: [] }, properties);
    element.addEventListener("framechange", () => element.shown.push(element.frame));
    document.body.append(element);
    await new Promise((resolve) => Object.assign(element, { onload: resolve, onerror: resolve }));
    return element;
  }, properties);
}

const get = (element, name) => element.evaluate((it, name) => it[name], name);
const waitForFrames = (page, element, count) =>
  page.waitForFunction(([it, count]) => it.shown.length >= count, [element, count]);

test("decode gives ImageData, with the same pixels as in Node", async (t) => {
  const page = await open(t);
  const found = await page.evaluate(
    async (files) => {
      const { decode } = await import("./node_modules/rle-studio/dist/index.js");
      const hashOf = async ({ data }) => new Uint8Array(await crypto.subtle.digest("SHA-256", data)).toHex();
      const read = async ({ name }) => {
        const { frames } = await decode(await (await fetch(name)).arrayBuffer());
        return Promise.all(frames.filter((it) => it instanceof ImageData).map(hashOf));
      };
      return Promise.all(files.map((file) => read(file).catch((error) => error.message)));
    },
    [...goldenFiles, ...damagedFiles].map(({ name }) => ({ name })),
  );
  for (const { name } of goldenFiles) {
    assert.deepEqual(
      found.shift(),
      (await decode(golden(name))).frames.map(({ data }) => hashOf(data)),
      name,
    );
  }
  for (const { cause } of damagedFiles) assert.match(found.shift(), cause);
});

test("it shows every golden file, and decodes only in a worker", async (t) => {
  const page = await open(t);
  await page.evaluate(() => delete globalThis.WebAssembly);
  for (const { name, size } of goldenFiles) {
    const element = await add(page, { src: name, paused: true, style: "width: max-content" });
    const [{ width, height, data }] = (await decode(golden(name))).frames;
    const found = await element.evaluate(async (it) => {
      const canvas = it.shadowRoot.querySelector("canvas");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      // A canvas rounds the colours of pixels that are not opaque.
      const exact = data.map((byte, at) => (at % 4 === 3 || data[at | 3] === 255 ? byte : 0));
      const size = `${it.offsetWidth}x${it.offsetHeight}`;
      it.remove();
      return { size, alpha: data[3], hash: new Uint8Array(await crypto.subtle.digest("SHA-256", exact)).toHex() };
    });
    if (Math.max(width, height) > 16_384) {
      assert.deepEqual([found.size, found.alpha], ["1x16384", 255], name);
    } else {
      const exact = data.map((byte, at) => (at % 4 === 3 || data[at | 3] === 255 ? byte : 0));
      assert.deepEqual([found.size, found.hash], [size, hashOf(exact)], name);
    }
  }
  assert.equal(page.workers().length, 1);
});

test("an animation plays as often as it says, no faster, and stays on its last frame", async (t) => {
  const page = await open(t);
  const start = performance.now();
  const element = await add(page, { src: ANIMATION });
  await waitForFrames(page, element, 27);
  assert.ok(performance.now() - start >= 3 * 450 - 90);
  await page.waitForTimeout(400);
  assert.deepEqual(
    await get(element, "shown"),
    Array.from({ length: 27 }, (_, at) => at % 9),
  );
  assert.deepEqual(await element.evaluate(shownPixels), [...frames[8].data]);
});

test("it pauses, seeks and goes on", async (t) => {
  const page = await open(t);
  const element = await add(page, { src: ANIMATION, paused: true });
  await element.evaluate((it) => {
    it.frame = 2;
    it.frame = 5;
  });
  await waitForFrames(page, element, 2);
  await page.waitForTimeout(300);
  assert.deepEqual(await get(element, "shown"), [0, 5]);
  assert.deepEqual(await element.evaluate(shownPixels), [...frames[5].data]);
  await assert.rejects(
    element.evaluate((it) => Object.assign(it, { frame: 9 })),
    /no frame at index 9/,
  );
  await element.evaluate((it) => it.removeAttribute("paused"));
  await waitForFrames(page, element, 4);
  assert.deepEqual((await get(element, "shown")).slice(0, 4), [0, 5, 6, 7]);
});

test("it rests while it is out of view or off the page", async (t) => {
  const page = await open(t);
  const element = await add(page, { src: ANIMATION, style: "margin-top: 500vh" });
  await page.waitForTimeout(300);
  assert.deepEqual(await get(element, "shown"), [0]);
  await element.scrollIntoViewIfNeeded();
  await waitForFrames(page, element, 2);
  const count = await element.evaluate((it) => it.parentNode.removeChild(it).shown.length);
  await page.waitForTimeout(300);
  assert.equal((await get(element, "shown")).length, count);
});

test("the last src wins, and CSS sizes it as it does an image", async (t) => {
  const page = await open(t);
  const element = await add(page, { src: ANIMATION, style: "width: 320px" });
  const found = await element.evaluate(async (it) => {
    it.src = "wide_adaptive.rle";
    it.src = "cut.rle";
    it.src = "sample-chart_adaptive.rle";
    await new Promise((onload, onerror) => Object.assign(it, { onload, onerror }));
    const { offsetHeight } = it;
    it.style = "height: 100px";
    return [it.info.width, offsetHeight, it.offsetWidth];
  });
  assert.deepEqual(found, [640, 200, 160]);
});

test("a damaged or missing file gives an error that names it, and shows alt as text", async (t) => {
  const page = await open(t);
  const alt = "<b>a chart</b>";
  for (const { name, cause } of [...damagedFiles, { name: "missing.rle", cause: /status 404/ }]) {
    const element = await add(page, { src: name, alt });
    const [message, text] = await element.evaluate((it) => [it.error.message, it.shadowRoot.textContent]);
    assert.ok(message.startsWith(`${name}: `), message);
    assert.match(message, cause);
    assert.equal(text, alt);
  }
  assert.equal(await get(await add(page, { src: ANIMATION }), "error"), null);
});

test("a worker that is missing gives an error", async (t) => {
  cpSync(join(scratch, "node_modules/rle-studio/dist/element.js"), join(scratch, "alone.js"));
  save("alone.html", '<!doctype html><script type="module" src="alone.js"></script>');
  const element = await add(await newPage(t, browser, `${origin}/alone.html`), { src: ANIMATION });
  assert.match(await element.evaluate((it) => it.error.message), /worker could not be started/);
});

test("a screen reader finds an image named by alt", async (t) => {
  const page = await open(t);
  await add(page, { src: "stored.rle", alt: "Noise" });
  await add(page, { src: "stored.rle", alt: "" });
  const { nodes } = await (await page.context().newCDPSession(page)).send("Accessibility.getFullAXTree");
  assert.deepEqual(
    nodes.filter((it) => it.role?.value === "image").map((it) => it.name.value),
    ["Noise"],
  );
});
