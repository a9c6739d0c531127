// Files that a question is asked with. An address can hold only a file's key, so the page keeps the files.

const kept = new Map();

/** Gives the file's key. It is copied, since a browser refuses to send a file that has been saved again. */
export async function keep(file) {
  const key = `${file.lastModified}-${file.size}/${file.name}`;
  const copy = new File([await file.arrayBuffer()], file.name);
  kept.set(key, Object.assign(copy, { toString: () => key }));
  return key;
}

/** Undefined once the page has been loaded anew. */
export const keptFile = (key) => kept.get(key);
export const nameIn = (key) => key.slice(key.indexOf("/") + 1);
