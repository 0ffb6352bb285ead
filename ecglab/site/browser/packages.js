// The packages that the lessons can import. Each is fetched and unpacked at its first import, and a compiled
// module is linked only when it is imported itself. Pyodide's own loader would link all of SciPy at once.
/* global FileReaderSync */
import { counted, fetched, fetchedNow } from "./network.js";

const canonical = (name) => name.toLowerCase().replaceAll("_", "-");

export class Packages {
  #known = new Map(); // by name: its url, and the modules that it holds
  #fetched = new Map();

  constructor(site, lock, pyodideFolder, wheelFolder) {
    const add = (name) => {
      const entry = lock.packages[name];
      if (!entry || this.#known.has(name)) return;
      this.#known.set(name, { url: new URL(entry.file_name, pyodideFolder).href, imports: entry.imports });
      entry.depends.map(canonical).forEach(add);
    };
    [...site.needed, ...Object.keys(site.optional)].forEach(add);
    for (const { name, file, imports, sha256 } of site.wheels) {
      this.#known.set(name, { url: `${wheelFolder}${file}?${sha256.slice(0, 12)}`, imports });
    }
    for (const [name, file] of Object.entries(site.parts)) {
      this.#known.set(name, { url: `${wheelFolder}${file}`, imports: [name] });
    }
    /** Each module's package; or "", if this Pyodide lacks it. */
    this.holders = Object.fromEntries(Object.values(site.optional).map((module) => [module, ""]));
    for (const [name, { imports }] of this.#known) for (const module of imports) this.holders[module] = name;

    // The kernel loads what a cell imports before it runs the cell. That is left to it for other packages only.
    const entries = Object.entries(lock.packages).map(([name, entry]) => [
      name,
      this.#known.has(name) ? { ...entry, imports: [] } : entry,
    ]);
    this.lockForPyodide = { ...lock, packages: Object.fromEntries(entries) };
  }

  async prefetch(names) {
    const get = async (name) => {
      const response = await fetched(this.#known.get(name).url);
      this.#fetched.set(name, await response.blob());
    };
    await Promise.all(names.filter((name) => this.#known.has(name) && !this.#fetched.has(name)).map(get));
  }

  /** This cannot fail: a package that has not arrived is asked for again by its import. */
  async prefetchModules(modules) {
    const names = new Set(modules.map((module) => this.holders[module]));
    await counted("the lesson's packages", () => this.prefetch([...names])).catch(() => {});
  }

  /** A function that unpacks a package into Pyodide, and fetches it first if need be. */
  installer(pyodide) {
    const extractDir = pyodide.runPython("__import__('sysconfig').get_path('purelib')");
    const install = (name) => {
      if (name in pyodide.loadedPackages) return;
      const blob = this.#fetched.get(name);
      const wheel = blob ? new FileReaderSync().readAsArrayBuffer(blob) : fetchedNow(this.#known.get(name).url, name);
      pyodide.unpackArchive(new Uint8Array(wheel), "wheel", { extractDir });
      pyodide.loadedPackages[name] = "default channel";
    };
    [...this.#fetched.keys()].forEach(install); // the kernel's, which micropip must find installed
    return install;
  }
}
