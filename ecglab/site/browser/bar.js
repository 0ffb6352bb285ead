// The line at the foot of the page. It shows what is loading, and otherwise what it was last told to say.

export const SITE = new URL("../../", import.meta.url).href;

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const megabytes = (bytes) => (bytes / 1e6).toFixed(0);

export class Bar {
  #text = element("span", { className: "ecglab-news", role: "status" });
  #meter = element("progress", { hidden: true, ariaLabel: "Loading" });
  #root = element("div", { id: "ecglab-bar" }, this.#meter, this.#text);
  #resting = "";
  #stage = ""; // of starting Python; empty once it runs
  #fetching = "";
  #failure = "";

  constructor() {
    document.body.append(this.#root);
  }

  add(...controls) {
    this.#root.append(...controls);
  }

  say(text) {
    this.#resting = text;
    this.#draw();
  }

  /** Say what is being waited for. With no text, the wait is over. */
  wait(text = "") {
    this.#stage = text;
    this.#draw();
  }

  fail(text) {
    this.#failure = text;
    this.#draw();
  }

  /** News from boot.js. */
  hear({ state, done, total, what, cause }) {
    if (state === "failed") {
      this.fail(`Python could not be loaded. Check the connection, and reload the page. (${cause})`);
    } else if (state === "downloading" && done < total) {
      this.#fetching = `Loading ${what}: ${megabytes(done)} of ${megabytes(total)} MB`;
      this.#draw(done / total);
    } else if (state === "starting" || what === "Python") {
      this.#failure = this.#fetching = "";
      this.wait("Starting Python…");
    } else {
      this.#fetching = state === "fetching" ? `Loading ${what}…` : "";
      this.#draw();
    }
  }

  #draw(share = undefined) {
    const busy = this.#fetching || this.#stage;
    this.#text.textContent = this.#text.title = this.#failure || busy || this.#resting;
    this.#root.classList.toggle("ecglab-failed", Boolean(this.#failure));
    this.#meter.hidden = !busy || Boolean(this.#failure);
    if (share === undefined) this.#meter.removeAttribute("value");
    else this.#meter.value = share;
  }
}
