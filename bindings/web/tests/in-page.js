// Functions that run in a page.

/** The pixels of a canvas, or of the one in an `<rle-image>`. */
export function shownPixels(element) {
  const canvas = element.shadowRoot?.querySelector("canvas") ?? element;
  return [...canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data];
}

/** Lets a page paint this number of times. Whatever would play or seek by itself has then had its turn. */
export async function paint(times) {
  for (let done = 0; done < times; done++) await new Promise((resolve) => window.requestAnimationFrame(resolve));
}

/**
 * Watches the page's workers through `window.workers`. A worker that is asked for a frame which `isSlow` picks falls
 * silent until `finish` is called, as if it were decoding. So a test decides how long that takes, and not the machine.
 */
export function watchWorkers() {
  const { postMessage, terminate } = window.Worker.prototype;
  const fileSizes = new Map();
  const stalled = new Map();
  const workers = {
    running: new Set(),
    /** The indices of the frames that were asked for. */
    asked: [],
    isSlow: (_fileSize, _index) => false,
    stalledCount: () => stalled.size,
    finish() {
      workers.isSlow = () => false;
      for (const [worker, messages] of stalled) for (const message of messages) postMessage.call(worker, message);
      stalled.clear();
    },
  };
  window.workers = workers;
  window.Worker.prototype.postMessage = function (message) {
    const [id, argument] = message.parameters;
    workers.running.add(this);
    if (message.name === "open") fileSizes.set(id, argument.byteLength);
    if (message.name === "picture" || message.name === "page") {
      workers.asked.push(argument);
      if (workers.isSlow(fileSizes.get(id), argument)) stalled.set(this, []);
    }
    if (stalled.has(this)) stalled.get(this).push(message);
    else postMessage.call(this, message);
  };
  window.Worker.prototype.terminate = function () {
    workers.running.delete(this);
    stalled.delete(this);
    terminate.call(this);
  };
}

/** Counts in `window.decodedFrames` how often the viewer's workers have the module decode a frame. */
export function countDecodedFrames() {
  function inWorker() {
    const { instantiate } = WebAssembly;
    WebAssembly.instantiate = async (...parameters) => {
      const { module, instance } = await instantiate(...parameters);
      const decoder_frame = (...parameters) => {
        postMessage({ hasDecoded: true });
        return instance.exports.decoder_frame(...parameters);
      };
      return { module, instance: { exports: { ...instance.exports, decoder_frame } } };
    };
  }
  const { Blob, Worker } = window;
  window.decodedFrames = 0;
  window.Blob = class extends Blob {
    constructor(parts, options) {
      super([`(${inWorker})();`, ...parts], options);
    }
  };
  window.Worker = class extends Worker {
    constructor(url) {
      super(url);
      this.addEventListener("message", ({ data }) => {
        if (data.hasDecoded) window.decodedFrames++;
      });
    }
  };
}
