// Reads a dropped folder. Browsers have two APIs for that, and neither works in all of them.

export type Entry = { name: string } & ({ children(): AsyncIterable<Entry> } | { file(): Promise<File> });

type Item = DataTransferItem & { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> };

/** It must be called during the drop event, and gives nothing for a plain file. */
export async function folderOf(item: Item): Promise<Entry | undefined> {
  const entry = item.webkitGetAsEntry();
  if (!entry?.isDirectory) return undefined;
  // Only Chromium has handles, and on a page from disk it can read nothing through entries.
  const handle = await item.getAsFileSystemHandle?.().catch(() => null);
  return handle ? fromHandle(handle) : fromEntry(entry);
}

function fromHandle(handle: FileSystemHandle): Entry {
  const { name } = handle;
  if (handle.kind === "file") return { name, file: () => (handle as FileSystemFileHandle).getFile() };
  async function* children(): AsyncIterable<Entry> {
    for await (const child of (handle as FileSystemDirectoryHandle).values()) yield fromHandle(child);
  }
  return { name, children };
}

function fromEntry(entry: FileSystemEntry): Entry {
  const { name } = entry;
  if (entry.isFile) {
    return { name, file: () => new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)) };
  }
  async function* children(): AsyncIterable<Entry> {
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    // They come in batches, and an empty one ends them.
    while (true) {
      const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
      if (batch.length === 0) return;
      yield* batch.map(fromEntry);
    }
  }
  return { name, children };
}
