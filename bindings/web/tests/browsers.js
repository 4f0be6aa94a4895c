// Starts Chromium, Firefox and WebKit. BROWSERS names fewer of them, with commas.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { after, afterEach, before, describe } from "node:test";
import { scratch } from "./files.js";
import { PATIENCE_MS, request, Session, until } from "./webdriver.js";

export const DOWNLOADS = join(scratch, "downloads");

// No browser may reach for updates, telemetry or anything else on the network.
const BROWSERS = {
  chromium: {
    command: ["chromedriver"],
    capabilities: {
      "goog:chromeOptions": {
        args: [
          "--headless",
          "--window-size=1100,900",
          "--disable-gpu",
          "--disable-quic",
          "--disable-dev-shm-usage",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
          // As root it does not start with a sandbox.
          ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
        ],
        prefs: {
          "download.default_directory": DOWNLOADS,
          "profile.default_content_setting_values.automatic_downloads": 1,
        },
      },
    },
  },
  firefox: {
    command: ["geckodriver", "--host=127.0.0.1", "--websocket-port=0"],
    capabilities: {
      "moz:firefoxOptions": {
        args: ["--headless"],
        prefs: {
          "app.update.disabledForTesting": true,
          "datareporting.policy.dataSubmissionEnabled": false,
          "toolkit.telemetry.enabled": false,
          "network.captive-portal-service.enabled": false,
          "network.connectivity-service.enabled": false,
          "network.dns.disabled": true,
          "network.trr.mode": 5,
          "browser.download.folderList": 2,
          "browser.download.dir": DOWNLOADS,
          "browser.download.alwaysOpenPanel": false,
        },
      },
    },
  },
  webkit: { command: ["WebKitWebDriver", "--host=127.0.0.1"], capabilities: {}, needsDisplay: true },
};

/** Defines a suite for each browser. An exception in a page fails the test. */
export function inEachBrowser(defineTests) {
  for (const name of process.env.BROWSERS?.split(",") ?? Object.keys(BROWSERS)) {
    describe(name, () => {
      const session = new Session(name);
      const programs = [];
      before(async () => {
        session.url = await launch(BROWSERS[name], programs);
      });
      afterEach(async () => assert.deepEqual(await session.run(() => window.problems?.splice(0) ?? []), []));
      after(async () => {
        try {
          if (session.url) await request("DELETE", session.url);
        } finally {
          for (const program of programs.reverse()) await stop(program);
        }
      });
      defineTests(session);
    });
  }
}

/** Returns the address of a new session, and adds what it starts to `programs`. */
async function launch({ command: [driver, ...parameters], capabilities, needsDisplay }, programs) {
  const home = join(scratch, "home");
  for (const folder of [home, DOWNLOADS]) mkdirSync(folder, { recursive: true });
  const env = { PATH: process.env.PATH, HOME: home, LANG: "C.UTF-8", DBUS_SESSION_BUS_ADDRESS: "disabled:" };
  if (needsDisplay) {
    const screen = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x1024x24"];
    const server = await start("Xvfb", screen, { stdio: ["ignore", "pipe", "ignore"] }, programs);
    env.DISPLAY = `:${Number.parseInt(await once(server.stdout, "data"), 10)}`;
    // Without a graphics card, compositing is far slower than plain painting.
    env.WEBKIT_DISABLE_COMPOSITING_MODE = "1";
  }
  const port = await freePort();
  await start(driver, [...parameters, `--port=${port}`], { env, stdio: "ignore" }, programs);
  const origin = `http://127.0.0.1:${port}`;
  await until(() => request("GET", `${origin}/status`).catch(() => undefined), driver);
  const alwaysMatch = { ...capabilities, timeouts: { script: PATIENCE_MS } };
  const { sessionId } = await request("POST", `${origin}/session`, { capabilities: { alwaysMatch } });
  return `${origin}/session/${sessionId}`;
}

async function start(command, parameters, options, programs) {
  const program = spawn(command, parameters, options);
  await once(program, "spawn");
  programs.push(program);
  return program;
}

async function stop(program) {
  if (program.kill()) await once(program, "exit");
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
