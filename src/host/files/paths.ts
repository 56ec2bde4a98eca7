/** What is at a path on the disk, at this moment. */
import { readlinkSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

/** As many links as Linux follows. */
const MAX_LINKS = 40;

function stat(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return stat(path)?.isFile() === true;
}

export function isFolder(path: string): boolean {
  return stat(path)?.isDirectory() === true;
}

/** An absolute path without its links. If nothing is there, it is where a file of that path would be. */
export function realPath(path: string, links: number = MAX_LINKS): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (dirname(path) === path || links === 0) return path;
  }
  const last = join(realPath(dirname(path), links), basename(path));
  try {
    return realPath(resolve(dirname(last), readlinkSync(last)), links - 1);
  } catch {
    return last;
  }
}
