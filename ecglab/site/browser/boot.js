// Starts Pyodide in the kernel's worker. JupyterLite takes this module for Pyodide itself.
// When it returns, `import ecglab` works in any notebook.
import { openBytecode } from "./bytecode.js";
import { counted, fetched, report } from "./network.js";
import { Packages } from "./packages.js";
import { mountRecordings } from "./recordings.js";

const RECORDINGS = "/recordings";
const STARTUP = "/tmp/startup.py"; // IPython runs it

const here = (name) => new URL(name, import.meta.url).href;
const fresh = (name) => fetched(here(name), { cache: "no-cache" });

export async function loadPyodide(options) {
  try {
    const { pyodide, packages, site } = await counted("Python", () => start(options));
    report({ state: "starting" });
    // The lesson's packages arrive while the kernel starts, and its first cell waits for them.
    const ahead = packages.prefetchModules(site.ahead[globalThis.name] ?? site.ahead[""]);
    const loadForCell = pyodide.loadPackagesFromImports;
    pyodide.loadPackagesFromImports = async (code) => {
      await ahead;
      return loadForCell(code);
    };
    return pyodide;
  } catch (error) {
    report({ state: "failed", cause: error.message });
    throw error;
  }
}

async function start({ indexURL, stdout, stderr }) {
  const [runtime, lock, site, importer, bytecode] = await Promise.all([
    import(`${indexURL}pyodide.mjs`),
    fetched(`${indexURL}pyodide-lock.json`).then((response) => response.json()),
    fresh("site.json").then((response) => response.json()),
    fresh("importer.py").then((response) => response.text()),
    openBytecode(),
  ]);
  const packages = new Packages(site, lock, indexURL, here("wheels/"));
  const [pyodide] = await Promise.all([
    runtime.loadPyodide({
      indexURL,
      stdout,
      stderr,
      lockFileContents: packages.lockForPyodide,
      packageBaseUrl: indexURL,
      env: { ECGLAB_DATA: RECORDINGS, ECGLAB_OFFLINE: "1", PYTHONSTARTUP: STARTUP },
    }),
    packages.prefetch(site.kernel),
  ]);
  const globals = pyodide.toPy({ __name__: "ecglab_importer" });
  pyodide.runPython(importer, { globals, filename: "ecglab_importer.py" });
  globals.get("keep_bytecode")(bytecode.get, bytecode.put);
  globals.get("fetch_on_import")(pyodide.toPy(packages.holders), packages.installer(pyodide));
  pyodide.FS.writeFile(STARTUP, "get_ipython().Completer.use_jedi = False");
  mountRecordings(pyodide, RECORDINGS, site.recordings, here("recordings/"));
  return { pyodide, packages, site };
}
