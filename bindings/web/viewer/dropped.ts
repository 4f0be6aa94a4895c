// Finds the files in what was dropped or picked.

import { type Entry, folderOf } from "./folders.js";

/** The name of a file in a folder starts with that folder's. */
export type NamedFile = { name: string; file: File };
export type Found = { files: NamedFile[]; problems: string[] };

const nameOrder = new Intl.Collator(undefined, { numeric: true });

export function hasRleExtension(name: string): boolean {
  return /\.rle$/i.test(name);
}

export function fromFiles(files: Iterable<File>): Found {
  return { files: Array.from(files, (file) => ({ name: file.name, file })), problems: [] };
}

/** `files` are all those below a folder that was chosen in the picker. */
export function fromPickedFolder(files: Iterable<File>): Found {
  const named = Array.from(files, (file) => ({ name: file.webkitRelativePath, file }));
  return ofFolder(named[0]?.name.split("/")[0] ?? "That folder", { files: named, problems: [] });
}

/** A browser empties `transfer` when the event ends, so all its items are taken before the first `await`. */
export async function fromTransfer(transfer: DataTransfer): Promise<Found> {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const parts = await Promise.all(items.map(fromItem));
  return { files: parts.flatMap((part) => part.files), problems: parts.flatMap((part) => part.problems) };
}

async function fromItem(item: DataTransferItem): Promise<Found> {
  const file = item.getAsFile();
  const folder = await folderOf(item);
  if (!folder) return fromFiles(file ? [file] : []);
  const found: Found = { files: [], problems: [] };
  await collect(folder, folder.name, found);
  return ofFolder(folder.name, found);
}

async function collect(entry: Entry, name: string, found: Found): Promise<void> {
  try {
    if ("children" in entry) {
      for await (const child of entry.children()) await collect(child, `${name}/${child.name}`, found);
    } else if (hasRleExtension(name)) {
      found.files.push({ name, file: await entry.file() });
    }
  } catch {
    found.problems.push(`The browser could not read ${name}. Try “Open folder…” instead.`);
  }
}

/** The `.rle` files of a folder, in the order of their names. */
function ofFolder(folder: string, found: Found): Found {
  const files = found.files.filter(({ name }) => hasRleExtension(name));
  files.sort((a, b) => nameOrder.compare(a.name, b.name));
  if (files.length > 0 || found.problems.length > 0) return { files, problems: found.problems };
  return { files, problems: [`${folder} holds no .rle files. Choose another folder.`] };
}
