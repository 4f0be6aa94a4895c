import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, newPage, shownPixels } from "./browser.js";
import { damagedFiles, GOLDEN, golden, goldenFiles, hugeFile, referenceFrame, rle, save, WEB } from "./files.js";

// A copy, alone in its folder.
const url = pathToFileURL(save("sent/viewer.html", readFileSync(join(WEB, "dist/viewer.html")))).href;
const browser = await launch();
const open = (t) => newPage(t, browser, url, { offline: true, reducedMotion: "reduce" });

/** Drops files as the system would, and returns the card of the first. */
async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 99,
      y: 99,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
  await page
    .locator("article")
    .nth(files.length - 1)
    .waitFor();
  await page.waitForFunction(
    () => ![...document.querySelectorAll(".facts")].some((it) => it.textContent === "Opening…"),
  );
  return page.locator("article").first();
}

async function savePng(page, card) {
  const [download] = await Promise.all([page.waitForEvent("download"), card.getByText("Save as PNG").click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("it shows every golden file from disk, and asks for nothing else", async (t) => {
  const page = await open(t);
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await page.reload();
  await drop(page, ...goldenFiles.map(({ name }) => join(GOLDEN, name)));
  assert.deepEqual(
    await page.locator("h2").allTextContents(),
    goldenFiles.map(({ name }) => name),
  );
  assert.deepEqual(
    (await page.locator(".facts").allTextContents()).map((facts) => facts.split(" · ").slice(0, 2)),
    goldenFiles.map(({ size, pixelType }) => [size.replace("x", " × "), pixelType]),
  );
  assert.equal(await page.locator("canvas").count(), goldenFiles.length);
  assert.deepEqual(
    requests.filter((it) => !/^(blob|data):/.test(it)),
    [url],
  );
});

test("it saves the PNG file that the command writes: deep, indexed, tagged or animated", async (t) => {
  const names = ["rgba16_adaptive", "rgba8_quick", "indexed2_quick", "metadata", "chunks", "frames_rgb8_adaptive"];
  const page = await open(t);
  for (const name of names) {
    const path = join(GOLDEN, `${name}.rle`);
    const card = await drop(page, path);
    assert.deepEqual(await savePng(page, card), { name: `${name}.png`, bytes: rle(["decode", path, "-o", "-"]) });
    await card.getByText("Close").click();
  }
});

test("it turns pages, and saves the one that it shows", async (t) => {
  const page = await open(t);
  const path = join(GOLDEN, "pages_adaptive.rle");
  const card = await drop(page, path);
  await card.getByRole("slider", { name: "Page" }).fill("2");
  await card.getByText("Page 2 of").waitFor();
  assert.deepEqual(await card.locator("rle-image").evaluate(shownPixels), [
    ...referenceFrame("pages_adaptive.rle", 1).data,
  ]);
  const bytes = rle(["decode", path, "--frame", "2", "-o", "-"]);
  assert.deepEqual(await savePng(page, card), { name: "pages_adaptive-2.png", bytes });
});

test("it plays a file that is picked with the button", async (t) => {
  const page = await open(t);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByText("Open files…").click()]);
  await chooser.setFiles(join(GOLDEN, "frames_rgb8_quick.rle"));
  await page.getByText("Frame 1 of 9").waitFor();
  await page.getByRole("button", { name: "Play", exact: true }).click();
  await page.getByText("Frame 9 of 9").waitFor();
  assert.equal(await page.locator(".play").textContent(), "Pause");
});

test("each damaged file gets its cause, and the others are shown", async (t) => {
  const page = await open(t);
  const files = [...damagedFiles, { name: "huge.rle", bytes: hugeFile(), cause: /too large/ }];
  await drop(page, ...files.map(({ name, bytes }) => save(name, bytes)), join(GOLDEN, "stored.rle"));
  const messages = await page.locator(".message").allTextContents();
  for (const { cause } of files) assert.match(messages.shift(), cause);
  assert.deepEqual([messages, await page.locator("canvas").count()], [[""], 1]);

  await page.locator("article", { hasText: "cut.rle" }).getByText("Save as PNG").click();
  await page.getByText("This cannot be saved: the .rle file is cut short").waitFor();
});

test("names and metadata stay text", async (t) => {
  const page = await open(t);
  const markup = "<img src=x onerror=alert(1)> &amp; 図 $& ";
  const ppm = rle(["decode", "-", "--format", "pnm", "-o", "-"], golden("stored.rle"));
  const commented = Buffer.concat([Buffer.from(`P6\n#${markup}</dd>\n`), ppm.subarray(3)]);
  const card = await drop(page, save(`${markup}.rle`, rle(["compress", "-", "-o", "-"], commented)));
  assert.equal(await card.locator("h2").textContent(), `${markup}.rle`);
  assert.deepEqual(await card.locator("dt, dd").allTextContents(), ["Comment", `${markup}</dd>`]);
  assert.equal(await page.locator("img").count(), 0);
});
