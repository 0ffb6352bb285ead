// Added to each of JupyterLite's pages: what is loading, where work is kept, and the lecture links.
import { Bar } from "./bar.js";
import { present } from "./lecture.js";
import { keepWork } from "./work.js";

const LOOK_EVERY = 50; // milliseconds

const moment = new URLSearchParams(location.search).get("moment");
const bar = new Bar();

// A kernel is a worker, and JupyterLite gives no other hold on one. Its name tells boot.js which lesson it is for.
globalThis.Worker = class extends Worker {
  constructor(script, options) {
    super(script, { ...options, name: globalThis.jupyterapp?.shell.currentWidget?.context?.path ?? "" });
    this.addEventListener("message", ({ data }) => data?.ecglab && bar.hear(data.ecglab));
  }
};

async function application() {
  while (!globalThis.jupyterapp) await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY));
  await globalThis.jupyterapp.restored;
  return globalThis.jupyterapp;
}

if (moment === null) keepWork(await application(), bar);
else await present(moment, application(), bar);
