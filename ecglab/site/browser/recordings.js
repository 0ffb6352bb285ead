// The patients' files, as ecglab expects them on a disk. A piece of one is fetched when it is first read.
import { fetchedNow } from "./network.js";

export function mountRecordings({ FS, PATH, ERRNO_CODES }, root, { files, piece }, folder) {
  for (const [name, { size, version }] of Object.entries(files)) {
    const path = `${root}/${name}`;
    const pieces = [];

    const pieceAt = (number) => {
      try {
        return (pieces[number] ??= fetchedNow(`${folder}${name}.${number}.bin?${version}`, name.split(".")[0]));
      } catch {
        throw new FS.ErrnoError(ERRNO_CODES.ENETUNREACH);
      }
    };

    const read = (stream, buffer, offset, length, position) => {
      const end = Math.min(size, position + length);
      for (let at = position; at < end; ) {
        const part = pieceAt(Math.floor(at / piece)).subarray(at % piece, (at % piece) + end - at);
        if (part.length === 0) throw new FS.ErrnoError(ERRNO_CODES.EIO); // the host has cut it short
        buffer.set(part, offset + at - position);
        at += part.length;
      }
      return Math.max(0, end - position);
    };

    FS.mkdirTree(PATH.dirname(path));
    FS.writeFile(path, "");
    const { node } = FS.lookupPath(path);
    node.usedBytes = size;
    node.stream_ops = { llseek: node.stream_ops.llseek, read };
  }
}
