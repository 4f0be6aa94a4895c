import { messageOf } from "./remote.js";

/** The first bytes of every WebAssembly module. */
const MAGIC = "\0asm";

export async function fetchModule(url: string | URL): Promise<ArrayBuffer> {
  try {
    const bytes = await read(url);
    // A server for a single-page app answers an unknown address with its page.
    if (new TextDecoder().decode(bytes.slice(0, MAGIC.length)) !== MAGIC) throw new Error("it is not WebAssembly");
    return bytes;
  } catch (cause) {
    throw new Error(`the decoder's module could not be loaded from ${url}: ${messageOf(cause)}`, { cause });
  }
}

export async function fetchBytes(url: string | URL, signal?: AbortSignal): Promise<ArrayBuffer> {
  const response = await fetch(url, { signal });
  if (!response.ok) throw new Error(`the server answered with status ${response.status}`);
  return response.arrayBuffer();
}

async function read(url: string | URL): Promise<ArrayBuffer> {
  // Node cannot fetch a file. An `import` of its module would trouble bundlers.
  const isFile = String(url).startsWith("file:");
  const files = isFile ? globalThis.process?.getBuiltinModule?.("node:fs/promises") : undefined;
  if (!files) return fetchBytes(url);
  return new Uint8Array(await files.readFile(new URL(url))).buffer;
}
