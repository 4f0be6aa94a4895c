// The packed package under Vite and esbuild, with no configuration.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { buildSync } from "esbuild";
import * as vite from "vite";
import * as vite7 from "vite7";
import { inEachBrowser } from "./browsers.js";
import { golden, installPackage, save, scratch } from "./files.js";
import { serve } from "./server.js";

const folder = installPackage();
const chart = save("chart.rle", golden("sample-chart_adaptive.rle"));

/** It puts the widths that `decode` and the element find into the title, or else their errors. */
const app = (setup = "") => `
  import { decode, setModuleUrl } from "rle-studio";
  import "rle-studio/element";
  ${setup}
  const element = Object.assign(document.createElement("rle-image"), { src: "/chart.rle" });
  const shown = new Promise((resolve) => {
    element.onload = () => resolve(element.shadowRoot.querySelector("canvas").width);
    element.onerror = () => resolve(element.error.message);
  });
  document.body.append(element);
  const decoded = fetch("/chart.rle").then((it) => it.arrayBuffer()).then(decode).then((it) => it.width, String);
  Promise.all([decoded, shown]).then((results) => { document.title = results.join(); });`;

const page = (script, head = "") => `<!doctype html>${head}<body><script type="module" src="${script}"></script>`;
const strictPolicy = `<meta http-equiv="Content-Security-Policy" content="default-src 'self' 'wasm-unsafe-eval'">`;

save("plain.js", app());
save("index.html", page("/plain.js"));
save("strict.html", page("/plain.js", strictPolicy));
save("with-url.js", app('import url from "rle-studio/decoder.wasm?url"; setModuleUrl(url);'));
save("with-url.html", page("/with-url.js"));
const config = { root: scratch, configFile: false, logLevel: "error" };
const input = ["index.html", "strict.html", "with-url.html"].map((name) => join(scratch, name));
await vite.build({ ...config, base: "./", build: { outDir: "vite", rolldownOptions: { input } } });

// Unlike its successor, Vite 7 leaves a package's other files behind in development.
const devServers = [];
for (const { createServer, version } of [vite, vite7]) {
  const server = { host: "127.0.0.1", port: 0, hmr: false, watch: null };
  const devServer = await createServer({ ...config, server, cacheDir: `node_modules/.vite-${version}` });
  devServers.push(await devServer.listen());
}
after(() => Promise.all(devServers.map((server) => server.close())));

function esbuild(name, source, options) {
  const entryPoints = [save(`${name}.js`, source)];
  const { warnings } = buildSync({ entryPoints, outdir: join(scratch, "esbuild"), bundle: true, ...options });
  assert.deepEqual(warnings, []);
  save(`esbuild/${name}.html`, page(`${name}.js`));
}
esbuild("iife", app(), {});
esbuild("esm", app(), { format: "esm", minify: true });
esbuild("moved", app('setModuleUrl("/elsewhere.wasm");'), { format: "esm", splitting: true });
copyFileSync(join(folder, "dist/decoder.wasm"), join(scratch, "elsewhere.wasm"));

const { origin, requests } = await serve();

test("esbuild bundles it for Node", () => {
  const source = `import { readFileSync } from "node:fs"; import { decode } from "rle-studio";
    decode(readFileSync(process.argv[2])).then((image) => console.log(image.width));`;
  esbuild("node", source, { platform: "node", outExtension: { ".js": ".cjs" } });
  assert.equal(
    execFileSync(process.execPath, [join(scratch, "esbuild/node.cjs"), chart], { encoding: "utf8" }),
    "640\n",
  );
});

inEachBrowser((browser) => {
  async function check(url) {
    requests.length = 0;
    await browser.goto(url);
    assert.equal(await browser.waitFor(() => document.title), "640,640", url);
  }
  const moduleRequests = () => requests.filter((path) => /\.wasm$|packed-module/.test(path));

  test("vite dev", async () => {
    for (const { resolvedUrls } of devServers) {
      for (const name of ["index.html", "with-url.html"]) await check(resolvedUrls.local[0] + name);
    }
  });

  test("vite build, also where a policy forbids workers from blobs", async () => {
    for (const name of ["index.html", "strict.html"]) await check(`${origin}/vite/${name}`);
  });

  test("esbuild, which asks for no file but the bundle", async () => {
    for (const name of ["iife", "esm"]) {
      await check(`${origin}/esbuild/${name}.html`);
      const scripts = requests.filter((path) => /\.(js|wasm)$/.test(path));
      assert.deepEqual(scripts, [`/esbuild/${name}.js`]);
    }
  });

  test("with an address set, the module is loaded once, and from there alone", async () => {
    await check(`${origin}/esbuild/moved.html`);
    assert.deepEqual(moduleRequests(), ["/elsewhere.wasm"]);
    await check(`${origin}/vite/with-url.html`);
    assert.match(moduleRequests().join(), /^\/vite\/assets\/decoder-[\w-]+\.wasm$/);
  });
});
