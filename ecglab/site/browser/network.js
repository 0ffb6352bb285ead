// The worker's downloads, and telling the page about them.

const REPORT_EVERY = 100; // milliseconds

/** page.js listens for these. The kernel's own listeners pass over a message that is not theirs. */
export function report(news) {
  postMessage({ ecglab: news });
}

export async function fetched(url, options) {
  const response = await fetch(url, options);
  if (!response.ok) throw new Error(`${url} gave HTTP error ${response.status}`);
  return response;
}

/** Waits for a download. An import or a read in Python cannot await, and a worker may block. */
export function fetchedNow(url, what) {
  report({ state: "fetching", what });
  try {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.responseType = "arraybuffer";
    request.send();
    if (request.status !== 200) throw new Error(`${url} gave HTTP error ${request.status}`);
    return new Uint8Array(request.response);
  } finally {
    report({ state: "fetched" });
  }
}

/** Does `work`, and reports how far its downloads have come, Pyodide's own among them. */
export async function counted(what, work) {
  const plain = globalThis.fetch;
  const files = [];
  let failed;
  const failure = new Promise((_, reject) => (failed = reject)); // Pyodide waits for ever if its wasm is lost

  async function follow(response) {
    // A compressed file's length is that on the wire, so it may seem to be complete a little early.
    const file = { read: 0, length: Number(response.headers.get("Content-Length")) };
    files.push(file);
    const reader = response.body.getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) file.read += part.value.length;
    file.length ||= file.read;
  }

  globalThis.fetch = async (url, options) => {
    const response = await plain(url, options).catch((error) => {
      failed(new Error(`${url} cannot be reached`));
      throw error;
    });
    if (response.ok) follow(response.clone()).catch(failed);
    else failed(new Error(`${url} gave HTTP error ${response.status}`));
    return response;
  };
  const sum = (measure) => files.reduce((total, file) => total + measure(file), 0);
  const timer = setInterval(() => {
    const done = sum((file) => Math.min(file.read, file.length));
    report({ state: "downloading", what, done, total: sum((file) => file.length) });
  }, REPORT_EVERY);
  try {
    return await Promise.race([work(), failure]);
  } finally {
    clearInterval(timer);
    globalThis.fetch = plain;
    report({ state: "fetched" });
  }
}
