// A prepared moment: its picture at once, and then the live explorer in its place. No code is shown.
import { element, SITE } from "./bar.js";

export async function present(name, starting, bar) {
  document.documentElement.classList.add("ecglab-lecture");
  bar.add(element("a", { href: `${SITE}lectures.html` }, "All moments"));
  const response = await fetch(new URL("site.json", import.meta.url), { cache: "no-cache" });
  const { lectures } = await response.json();
  if (!Object.hasOwn(lectures, name)) return bar.fail("This site has no such moment.");

  const { title, caption, code, lesson } = lectures[name];
  const still = element("img", { id: "ecglab-still", src: `${SITE}lecture/${name}.png`, alt: title });
  const head = element("header", { id: "ecglab-head" }, element("h1", {}, title), element("p", {}, caption));
  document.body.append(head, still);
  const makeRoom = () => document.body.style.setProperty("--ecglab-head", `${head.offsetHeight}px`);
  new ResizeObserver(makeRoom).observe(head);
  bar.say(lesson);
  bar.wait("This picture comes alive when Python has loaded…");

  const app = await starting;
  const panel = await firstConsole(app);
  await panel.sessionContext.ready;
  document.title = title;
  bar.wait("Opening the explorer…");
  await panel.console.inject(code);
  const { outputs } = panel.console.cells.get(panel.console.cells.length - 1).model;
  const error = outputs.toJSON().find((output) => output.output_type === "error");
  if (error) return bar.fail(`The explorer could not be opened. Reload the page. (${error.evalue})`);
  await until(() => document.querySelector(".ecglab-explorer"));
  still.remove();
  document.documentElement.classList.add("ecglab-opened");
  bar.wait();
}

function firstConsole(app) {
  return until(() => [...app.shell.widgets("main")].find((widget) => widget.console));
}

async function until(find) {
  while (!find()) await new Promise((resolve) => setTimeout(resolve, 50));
  return find();
}
