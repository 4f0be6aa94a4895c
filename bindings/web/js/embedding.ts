// A module and a worker that come as text inside a script.

const workerUrls = new Map<string, string>();

/** Takes a module out of gzip in Base64. */
export function unpack(packed: string): Promise<ArrayBuffer> {
  const gzipped = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const stream = new Response(gzipped).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).arrayBuffer();
}

export function workerFromText(script: string): Worker {
  const url = workerUrls.get(script) ?? URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  workerUrls.set(script, url);
  return new Worker(url);
}
