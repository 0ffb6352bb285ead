// Compiled modules, kept from one visit to the next. Pyodide ships source, and compiling it is most of a start.
// This is only a cache: if the browser refuses it, everything is compiled again.

const DATABASE = "ecglab-bytecode";
const STORE = "modules";

const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export async function openBytecode() {
  let database;
  let kept = new Map();
  try {
    const opening = indexedDB.open(DATABASE);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "path" });
    database = await result(opening);
    const all = await result(database.transaction(STORE).objectStore(STORE).getAll());
    kept = new Map(all.map(({ path, bytes }) => [path, bytes]));
  } catch {
    database = undefined;
  }

  const waiting = [];
  function flush() {
    const store = database?.transaction(STORE, "readwrite").objectStore(STORE);
    for (const entry of waiting.splice(0)) store?.put(entry);
  }

  return {
    get: (path) => kept.get(path),
    put(path, proxy) {
      const bytes = proxy.toJs();
      kept.set(path, bytes);
      if (waiting.push({ path, bytes }) === 1) setTimeout(flush); // when Python has finished what it is doing
    },
  };
}
