// A student's work: saved at once, and easy to take away.
import { element, SITE } from "./bar.js";

const KEPT = "Your work is saved in this browser only. Download it to hand it in, or to keep it safe.";
const SAVING = "Saving in this browser…";
const NO_FILES = "Notebooks are saved here, but progress and other files need https, outside a private window.";
const SAVE_AFTER = 300; // milliseconds without a change
const BLANK_ADDRESS = /^SITE = ""/m;

export function keepWork(app, bar) {
  const open = new Set();
  const download = element("button", { onclick: () => downloadCurrent(app) }, "Download");
  bar.add(download, element("a", { href: `${SITE}running.html`, target: "_blank" }, "Help"));
  bar.add(element("a", { href: `${SITE}index.html` }, "Course"));

  const tell = () => {
    const isDirty = [...open].some((context) => !context.isDisposed && context.model.dirty);
    bar.say(isDirty ? SAVING : navigator.serviceWorker ? KEPT : NO_FILES);
    return isDirty;
  };

  const showKernel = (_, status) => {
    if (status === "idle") bar.wait();
  };

  async function follow() {
    const { context, sessionContext } = app.shell.currentWidget ?? {};
    sessionContext?.statusChanged.connect(showKernel);
    download.hidden = !context;
    if (!context || open.has(context)) return;
    open.add(context);
    await context.ready;
    context.model.stateChanged.connect(tell);
    saveSoon(context);
    writeAddress(context.model.sharedModel);
  }

  app.shell.currentChanged.connect(follow);
  follow();
  tell();
  addEventListener("beforeunload", (event) => tell() && event.preventDefault());
  // Asks the browser not to clear this site's storage when the disk fills up.
  addEventListener("keydown", () => navigator.storage?.persist?.(), { once: true });
}

/** JupyterLab's autosave waits for minutes, and a tab is closed without warning. */
function saveSoon(context) {
  let timer;
  let isSaving = false;
  context.saveState.connect((_, state) => (isSaving = state === "started"));
  const save = () => {
    if (context.isDisposed || !context.model.dirty) return;
    if (isSaving) later();
    else context.save().catch(() => {}); // JupyterLab has shown why
  };
  const later = () => {
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_AFTER);
  };
  context.model.contentChanged.connect(later);
  document.addEventListener("visibilitychange", save);
}

/** The cell that sets a notebook up on Colab needs this site's address. */
function writeAddress(notebook) {
  const setup = notebook.cells?.find((cell) => BLANK_ADDRESS.test(cell.source) && cell.source.includes("Colab"));
  setup?.setSource(setup.source.replace(BLANK_ADDRESS, () => `SITE = ${JSON.stringify(SITE)}`));
}

/** The document as it is on the screen, saved or not. */
function downloadCurrent(app) {
  const { model, path } = app.shell.currentWidget.context;
  const text = path.endsWith(".ipynb") ? JSON.stringify(model.toJSON(), null, 1) : model.toString();
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: path.split("/").pop() }).click();
}
