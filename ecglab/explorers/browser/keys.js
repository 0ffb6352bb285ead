// The keyboard. Tab goes to the picture, then to each thing that can be dragged or clicked, then to the calipers.

import { clamp, confine, middleOf } from "./geometry.js";
import { reading, spoken } from "./readout.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const PAN = 0.1; // of the window, for each press
const STRIDE = 10; // times as far with Shift
const CURSOR = 4; // pixels for each press

export const KEY_HELP = {
  picture: "←→ pan, + − zoom, Shift+arrows move the cursor, C calipers. Tab goes on to what can be moved.",
  still: "Shift+arrows move the cursor, C calipers. Tab goes on to what can be moved.",
  drag: "Arrows move it, with Shift ten times as far.",
  click: "Arrows choose one, and Enter clicks it.",
  jaw: "Arrows move this end, with Shift ten times as far. Tab goes to the other end; Escape puts them away.",
};

/** Keep Jupyter's shortcuts off the keys that an explorer uses: it looks for this mark before it acts. */
export function shieldKeys(root, signal) {
  const mark = (event) => {
    if (!root.contains(event.target)) return;
    const isOurs = event.target.closest(".ecglab-touch") ? isPlain(event) : /^(Arrow|Page|Home|End)/.test(event.key);
    event.target.toggleAttribute("data-lm-suppress-shortcuts", isOurs);
  };
  window.addEventListener("keydown", mark, { capture: true, signal });
}

/** All but Tab, the combinations, and Shift+Enter, which still runs the cell. A stray D D must not delete it. */
function isPlain({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  return !(ctrlKey || metaKey || altKey || key === "Tab" || (shiftKey && key === "Enter"));
}

export function followKeys(view, hand, signal) {
  function onPicture({ key, shiftKey }) {
    const [right, up] = ARROWS[key] ?? [];
    if (ARROWS[key] && (shiftKey || !hand.chart.pans)) return moveCursor(right, up);
    if (!hand.chart.window) return false;
    const { start, seconds } = hand.window;
    const { lengths } = hand.chart.window;
    const shift = { PageUp: -1, PageDown: 1, Home: -Infinity, End: Infinity }[key] ?? PAN * right;
    const shorter = lengths.findLast((length) => length < seconds) ?? seconds;
    const longer = lengths.find((length) => length > seconds) ?? seconds;
    const length = { "+": shorter, "=": shorter, "-": longer, _: longer }[key];
    if (shift) hand.moveWindow(start + shift * seconds);
    else if (length) hand.zoom(length, hand.timeAt(0.5), 0.5);
    return Boolean(shift || length);
  }

  function moveCursor(right, up) {
    const { panels } = hand.chart;
    const now = hand.cursor && hand.chart.panelAt(hand.cursor);
    const panel = now ? panels.at((now.index - up) % panels.length) : (hand.chart.timed[0] ?? panels[0]);
    const middle = middleOf(panel.box);
    hand.cursor = panel === now ? confine(panel.box, { x: hand.cursor.x + CURSOR * right, y: hand.cursor.y }) : middle;
    view.announce(spoken(reading(hand.chart, panel, hand.cursor).rows));
    return true;
  }

  function onDrag({ key, shiftKey }, gesture) {
    if (!ARROWS[key]) return false;
    const [right, up] = ARROWS[key];
    const name = right ? (gesture.sideways ?? gesture.upright) : (gesture.upright ?? gesture.sideways);
    hand.step(name, (right + up) * (shiftKey ? STRIDE : 1));
    return true;
  }

  function onClick({ key, shiftKey }, gesture, stop) {
    const [right, up] = ARROWS[key] ?? [];
    const steps = { Home: -Infinity, End: Infinity }[key] ?? (right - up) * (shiftKey ? STRIDE : 1);
    stop.item = clamp(stop.item + (steps || 0), 0, gesture.count - 1);
    if (steps) view.announce(`${gesture.names?.[stop.item] ?? gesture.label}, ${stop.item + 1} of ${gesture.count}`);
    else if (key === "Enter" || key === " ") hand.click({ gesture, item: stop.item });
    else return false;
    return true;
  }

  function onJaw({ key, shiftKey }, end) {
    if (!ARROWS[key]) return false;
    const [right, up] = ARROWS[key].map((step) => step * (shiftKey ? STRIDE : 1));
    const { x, y } = hand.jaws[end];
    hand.moveJaw(end, right ? onTrace(hand.chart.panels[hand.calipers.panel], { x: x + right, y }) : { x, y: y - up });
    view.announce(view.measurement);
    return true;
  }

  /** Moved sideways, an end of the calipers follows the panel's first curve. */
  const onTrace = (panel, { x, y }) => ({ x, y: panel.samples(panel.x.value(x))[0]?.place.y ?? y });

  function toggleCalipers(byKey) {
    const panel = (hand.cursor && hand.chart.panelAt(hand.cursor)) ?? hand.chart.timed[0] ?? hand.chart.panels[0];
    hand.toggleCalipers();
    if (byKey && hand.measuring) {
      const [{ x, y }, width] = [middleOf(panel.box), panel.box[2] - panel.box[0]];
      const ends = [-0.1, 0.1].map((side) => panel.at(confine(panel.box, onTrace(panel, { x: x + side * width, y }))));
      hand.calipers = { panel: panel.index, ends };
    }
    view.draw();
    if (byKey) (hand.measuring ? view.jaws[0] : view.surface).focus({ preventScroll: true });
  }

  function handle(event) {
    const stop = view.stops.find(({ element }) => element === event.target);
    const end = view.jaws.indexOf(event.target);
    if (event.key.toLowerCase() === "c") toggleCalipers(true);
    else if (event.key === "Escape") {
      view.surface.focus({ preventScroll: true });
      hand.measuring = false;
      hand.calipers = hand.cursor = null;
    } else if (stop) return (stop.gesture.kind === "drag" ? onDrag : onClick)(event, stop.gesture, stop);
    else if (end >= 0) return onJaw(event, end);
    else return event.target === view.surface && onPicture(event);
    return true;
  }

  const pressed = (event) => {
    if (!hand.chart || !isPlain(event)) return;
    event.stopPropagation();
    view.element.classList.add("ecglab-typing");
    if (handle(event)) event.preventDefault();
    view.draw();
  };
  view.element.addEventListener("keydown", pressed, { signal });
  view.button.addEventListener("click", (event) => hand.chart && toggleCalipers(event.detail === 0), { signal });
}
