import { fileFailure } from "@munge/base/internal";
import { MungeError } from "@munge/plan";
import { MOST_BYTES } from "./envelope.ts";
import { pastLimit } from "./refusals.ts";

/** A part of `node:fs/promises`. The caller passes it, since bundles for browsers reach this file. */
interface FileSystem {
  stat(path: string): Promise<{ size: number }>;
  readFile(path: string, encoding: "utf8"): Promise<string>;
  readFile(path: string): Promise<Uint8Array>;
}

/** The text of a model file. */
export function readModelText(file: string, fs: FileSystem): Promise<string> {
  return readWithinLimit(file, fs, () => fs.readFile(file, "utf8"));
}

/** The bytes of a model that another library saved. */
export function readModelBytes(file: string, fs: FileSystem): Promise<Uint8Array> {
  return readWithinLimit(file, fs, () => fs.readFile(file));
}

/** A file that is too large is refused unread. */
async function readWithinLimit<T>(
  file: string,
  fs: FileSystem,
  read: () => Promise<T>,
): Promise<T> {
  try {
    const { size } = await fs.stat(file);
    if (size > MOST_BYTES) throw pastLimit(MOST_BYTES, "bytes", size);
    return await read();
  } catch (thrown) {
    throw thrown instanceof MungeError ? thrown : fileFailure("read", file, thrown);
  }
}
