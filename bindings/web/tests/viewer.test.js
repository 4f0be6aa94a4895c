// What the viewer opens, saves and says.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { inEachBrowser } from "./browsers.js";
import { damagedFiles, GOLDEN, golden, goldenFiles, hugeFile, rle, save, scratch } from "./files.js";
import { serve } from "./server.js";
import { cardOf, ViewerPage } from "./viewer-page.js";
import { ENTER } from "./webdriver.js";

const STORED = join(GOLDEN, "stored.rle");
const { origin, requests } = await serve();
const refused = [...damagedFiles, { name: "huge.rle", bytes: hugeFile(), cause: /too large/ }];

// More than a browser lists at a time.
const notes = Array.from({ length: 150 }, (_, at) => `album/scans/${at}.txt`);
const album = ["album/cover.RLE", ...Array.from({ length: 12 }, (_, at) => `album/scans/${at + 1}.rle`)];
for (const name of [...album, ...notes, "letters/notes.txt"]) save(name, golden("gray1_quick.rle"));

inEachBrowser((browser) => {
  const viewer = new ViewerPage(browser);

  test("it shows every golden file from disk", async () => {
    // A few at a time, so that no single wait runs out on a busy machine.
    const perPage = 50;
    for (let first = 0; first < goldenFiles.length; first += perPage) {
      const files = goldenFiles.slice(first, first + perPage);
      await viewer.open();
      await viewer.show(...files.map(({ name }) => join(GOLDEN, name)));
      const names = files.map(({ name }) => name);
      assert.deepEqual(await browser.texts("article:has(.picture:not([hidden])) h2"), names);
      assert.deepEqual(
        (await browser.texts(".facts")).map((facts) => facts.split(" · ").slice(0, 2)),
        files.map(({ size, pixelType }) => [size.replace("x", " × "), pixelType]),
      );
    }
  });

  test("its policy keeps it off the network", async () => {
    await viewer.open();
    requests.length = 0;
    await browser.run((url) => window.fetch(url, { mode: "no-cors" }).catch(() => {}), origin);
    await browser.waitFor(() => window.problems.splice(0).length > 0);
    assert.deepEqual(requests, []);
  });

  test("it saves the PNG file that the command writes: deep, indexed, tagged or animated", async () => {
    const names = ["rgba16_adaptive", "rgba8_quick", "indexed2_quick", "metadata", "chunks", "frames_rgb8_adaptive"];
    await viewer.open();
    for (const name of names) {
      const path = join(GOLDEN, `${name}.rle`);
      await viewer.show(path);
      assert.deepEqual(await viewer.savePng(`${name}.png`), rle(["decode", path, "-o", "-"]), name);
      await browser.click(".close");
    }
  });

  test("a click on the drop area or on a button opens the picker", async () => {
    await viewer.open();
    await browser.run(() => {
      window.opened = [];
      for (const picker of document.querySelectorAll("input")) {
        picker.addEventListener("click", (event) => {
          window.opened.push(picker.id);
          event.preventDefault();
        });
      }
    });
    for (const selector of ["#drop-area", "#open-files", "#open-folder"]) await browser.click(selector);
    assert.deepEqual(await browser.run(() => window.opened), ["file-picker", "file-picker", "folder-picker"]);
  });

  test("a dropped file is opened", async () => {
    await viewer.open();
    await browser.run(
      (bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "dropped.rle"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      },
      [...golden("gray1_quick.rle")],
    );
    await browser.find(`${cardOf("dropped.rle")} .picture:not([hidden])`);
  });

  // Only Chromium's driver can drop or pick a folder.
  if (browser.name === "chromium") {
    async function dropFolders() {
      const data = {
        items: [],
        files: [join(scratch, "album"), join(scratch, "letters"), STORED],
        dragOperationsMask: 1,
      };
      for (const type of ["dragEnter", "dragOver", "drop"]) {
        await browser.post("goog/cdp/execute", {
          cmd: "Input.dispatchDragEvent",
          params: { type, x: 99, y: 99, data },
        });
      }
      await browser.find("article");
      await viewer.settle();
      assert.deepEqual(await browser.texts("#problems"), ["letters holds no .rle files. Choose another folder."]);
      assert.deepEqual(await browser.texts("article:has(.picture:not([hidden])) h2"), [...album, "stored.rle"]);
    }

    test("a dropped folder's .rle files are opened, in order", async () => {
      await viewer.open();
      await dropFolders();
    });

    test("a dropped folder is read through the older API too, which is all that other browsers have", async () => {
      await viewer.open({ url: `${origin}/sent/viewer.html` });
      await browser.run(() => delete DataTransferItem.prototype.getAsFileSystemHandle);
      await dropFolders();
    });

    test("a picked folder's .rle files are opened, in order", async () => {
      await viewer.open();
      await browser.type("#folder-picker", join(scratch, "album"));
      await browser.find("article");
      await viewer.settle();
      assert.deepEqual(await browser.texts("article:has(.picture:not([hidden])) h2"), album);
    });
  }

  test("each damaged file gets its name, the cause and a next step, and the others are shown", async () => {
    await viewer.open();
    const files = [...refused, { name: "photo.jpg", bytes: "JFIF", cause: /opens only .rle files/ }];
    await viewer.show(...files.map(({ name, bytes }) => save(name, bytes)), STORED);
    const messages = await browser.texts("article .message");
    for (const { name, cause } of files) {
      const message = messages.shift();
      assert.ok(message.startsWith(`${name} cannot be `), message);
      assert.match(message, cause);
      assert.match(message, /(ask for a new copy|choose one of those)\.$/);
    }
    assert.deepEqual(messages, [""]);
    assert.deepEqual(await browser.texts("article:has(.save[aria-disabled=false]) h2"), ["stored.rle"]);
  });

  test("a screen reader is told of each file, message and step", async () => {
    await viewer.open();
    await viewer.show(STORED, save("empty.rle", ""));
    const describe = async (selector) => Object.values(await browser.describe(await browser.find(selector))).join(" ");
    assert.match(await describe("canvas"), /^(image|img) stored.rle$/);
    assert.equal(await describe(".close"), "button Close stored.rle");
    assert.equal(await describe(".zoom-in"), "button Zoom in");
    assert.match(await describe(`${cardOf("empty.rle")} .message`), /^alert/);
    await viewer.savePng("stored.png");
    for (const selector of [".saving", "#announcer"]) assert.match(await describe(selector), /^status/);
    assert.deepEqual(await browser.texts("#announcer"), ["Opening 2 files."]);
    await browser.click(".close");
    assert.deepEqual(await browser.texts("#announcer"), ["Closed stored.rle."]);
  });

  test("the focus stays in sight after Save and Close", async () => {
    await viewer.open();
    await viewer.show(...["a", "b", "c"].map((name) => save(`focus/${name}.rle`, golden("stored.rle"))));
    const focus = () =>
      browser.run(() => {
        const it = document.activeElement;
        const { top, bottom } = it.getBoundingClientRect();
        const isVisible = top < window.innerHeight && bottom > 0 && getComputedStyle(it).outlineStyle === "solid";
        return isVisible && (it.id || `${it.className} of ${it.closest("article")?.ariaLabel}`);
      });
    await browser.type(`${cardOf("b.rle")} .save`, ENTER);
    await browser.waitForText(".saving", "Saved b.png.");
    assert.equal(await focus(), "save of b.rle");
    for (const [name, next] of Object.entries({ b: "close of c.rle", c: "close of a.rle", a: "drop-area" })) {
      await browser.type(`${cardOf(`${name}.rle`)} .close`, ENTER);
      assert.equal(await focus(), next);
    }
  });

  test("at a phone's width, every control fits and suits a finger", async () => {
    await viewer.open();
    await viewer.show(save(`${"long".repeat(30)}.rle`, golden("frames_rgb8_quick.rle")), join(GOLDEN, "metadata.rle"));
    const controls = await browser.run(() => {
      document.documentElement.style.width = "320px";
      const shown = [...document.querySelectorAll("button, select, input, summary")].filter((it) => it.offsetParent);
      return shown.map((it) => ({ name: it.className || it.id, ...it.getBoundingClientRect().toJSON() }));
    });
    assert.ok(controls.length >= 15);
    const unfit = controls.filter(({ width, height, right }) => width < 44 || height < 44 || right > 320);
    assert.deepEqual(unfit, []);
    assert.equal(await browser.run(() => document.body.scrollWidth), 320);
  });

  test("names and metadata stay text", async () => {
    await viewer.open();
    const markup = "<img src=x onerror=alert(1)> &amp; 図 $& ";
    const ppm = rle(["decode", "-", "--format", "pnm", "-o", "-"], golden("stored.rle"));
    const commented = Buffer.concat([Buffer.from(`P6\n#${markup}</dd>\n`), ppm.subarray(3)]);
    await viewer.show(save(`${markup}.rle`, rle(["compress", "-", "-o", "-"], commented)));
    assert.deepEqual(await browser.texts("h2, dt, dd, img"), [`${markup}.rle`, "Comment", `${markup}</dd>`]);
  });
});
