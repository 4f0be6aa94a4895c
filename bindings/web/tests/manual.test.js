// The examples of docs/browser.md, run as they stand there.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inEachBrowser } from "./browsers.js";
import { golden, installPackage, ROOT, save, scratch, WEB } from "./files.js";
import { serve } from "./server.js";

const manual = readFileSync(join(ROOT, "docs/browser.md"), "utf8");
const examples = (language) =>
  [...manual.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map((it) => it[1]);
const node = (...parameters) => execFileSync(process.execPath, parameters, { cwd: scratch, encoding: "utf8" });

installPackage();
save("chart.rle", golden("sample-chart_adaptive.rle"));
save("clip.rle", golden("frames_rgb8_adaptive.rle"));
const { origin } = await serve();

test("the scripts print what their comments say, and agree with the package's types", () => {
  assert.equal(examples("js").length, 2);
  const scripts = examples("js").map((example, index) => {
    const script = save(`example-${index}.js`, example);
    assert.equal(node(script), [...example.matchAll(/console\.log.*\/\/ (.*\n)/g)].map((it) => it[1]).join(""));
    return script;
  });
  const element = save(
    "element.ts",
    `import { setModuleUrl } from "rle-studio/element";
     setModuleUrl(new URL("file:///decoder.wasm"));
     const count: number | undefined = document.createElement("rle-image").info?.frameCount;
     // @ts-expect-error
     document.createElement("rle-image").frame = "1";`,
  );
  const flags = ["--noEmit", "--strict", "--checkJs", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  const typeRoots = ["--typeRoots", join(WEB, "node_modules/@types")];
  assert.equal(node(join(WEB, "node_modules/typescript/bin/tsc"), ...flags, ...typeRoots, ...scripts, element), "");
});

inEachBrowser((browser) => {
  test("the pages show their pictures", async () => {
    const widths = [];
    for (const example of examples("html")) {
      save("example.html", example);
      await browser.goto(`${origin}/example.html`);
      const isDrawn = () => {
        const canvas = (document.querySelector("rle-image")?.shadowRoot ?? document).querySelector("canvas");
        return canvas?.getContext("2d").getImageData(0, 0, 1, 1).data[3] === 255 && canvas.width;
      };
      widths.push(await browser.waitFor(isDrawn));
    }
    assert.deepEqual(widths, [640, 640]);
  });
});
