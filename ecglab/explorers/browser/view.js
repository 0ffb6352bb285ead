// What is on the screen: the kernel's picture, and over it whatever must answer the pointer at once.

import { clamp, isInside, middleOf } from "./geometry.js";
import { KEY_HELP } from "./keys.js";
import { measurement, reading } from "./readout.js";

const SVG = "http://www.w3.org/2000/svg";
const NUMBERS = { height: 18, overhang: 16 }; // pixels that the numbers of a time axis take under it, and beside it
const ROOMY = 70; // letters; a hint this short has room to add the obvious, and still be one line
const LEAST = 12; // pixels across the mark around a point

function make(parent, tag, name, attributes = {}) {
  const isShape = tag === "svg" || parent instanceof SVGElement;
  const element = isShape ? document.createElementNS(SVG, tag) : document.createElement(tag);
  for (const [key, value] of Object.entries({ class: `ecglab-${name}`, ...attributes }))
    element.setAttribute(key, value);
  return parent.appendChild(element);
}

function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function outline({ numbers, count }) {
  if (count === 1) return `M${numbers[0] - 8},${numbers[1]} a8,8 0 1,0 16,0 a8,8 0 1,0 -16,0`;
  let [path, pen] = ["", "M"];
  for (let i = 0; i < numbers.length; i += 2) {
    const isKnown = Number.isFinite(numbers[i] + numbers[i + 1]);
    if (isKnown) path += `${pen}${numbers[i].toFixed(1)},${numbers[i + 1].toFixed(1)}`;
    pen = isKnown ? "L" : "M";
  }
  return path;
}

export class View {
  stops = []; // {element, gesture, item}: a place for the keyboard's focus on each gesture

  constructor(parent, hand) {
    this.hand = hand;
    this.element = make(parent, "div", "touch");
    this.surface = make(this.element, "div", "surface", { tabindex: 0, role: "application" });
    this.image = make(this.surface, "img", "picture", { draggable: false });
    this.preview = make(this.surface, "canvas", "preview");
    this.maps = make(this.surface, "canvas", "maps");
    this.marks = make(this.surface, "svg", "marks", { preserveAspectRatio: "none", "aria-hidden": true });
    this.readout = make(this.surface, "div", "readout");
    this.measure = make(this.surface, "div", "measure");
    this.things = make(this.surface, "div", "things");
    this.jaws = ["First", "Second"].map((which) =>
      make(this.surface, "div", "stop", { tabindex: 0, role: "button", "aria-label": `${which} end of the calipers` }),
    );
    const foot = make(this.element, "div", "foot");
    this.hint = make(foot, "div", "hint");
    this.button = make(foot, "button", "calipers", { type: "button", title: "Measure between two points" });
    this.button.textContent = "Calipers";
    this.voice = make(this.element, "div", "voice", { "aria-live": "polite" });
  }

  announce(text) {
    write(this.voice, text);
  }

  get measurement() {
    const { chart, calipers } = this.hand;
    return calipers ? measurement(chart, chart.panels[calipers.panel], ...calipers.ends) : "";
  }

  /** Draw once before the screen is next painted, however often this is called. */
  refresh() {
    this.request ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.request);
    this.request = null;
    const { chart } = this.hand;
    if (!chart) return;
    this.marks.setAttribute("viewBox", `0 0 ${chart.size.join(" ")}`);
    this.marks.replaceChildren();
    this.placeStops();
    this.copyPanels();
    this.markWindow();
    this.markThing();
    this.markCursor();
    this.markCalipers();
    this.explain();
  }

  /** Where `x` of the picture that is shown belongs in the window that is wanted. */
  moved({ box: [left, , right] }, x) {
    const { hand } = this;
    if (!hand.wanted) return x;
    const time = hand.chart.window.start + ((x - left) / (right - left)) * hand.shown(hand.chart.window.seconds);
    return left + ((right - left) * (time - hand.wanted.start)) / hand.shown();
  }

  /** Slide and stretch the old picture until the new one comes, and keep maps out of a dark theme's filter. */
  copyPanels() {
    const { chart, wanted } = this.hand;
    const isMoved = wanted && (wanted.start !== chart.window.start || wanted.seconds !== chart.window.seconds);
    const isDark = chart.panels.some((panel) => panel.map) && getComputedStyle(this.image).filter !== "none";
    if (!this.image.complete) return;
    const scale = this.image.naturalWidth / chart.size[0];
    const copy = (pen, panel, [left, top, right, bottom], isKept = true) => {
      const [from, to] = [left, right].map((x) => (panel.seconds ? this.moved(panel, x) : x));
      pen.save();
      pen.scale(scale, scale);
      pen.beginPath();
      pen.rect(left, top, right - left, bottom - top);
      pen.clip();
      pen.fill();
      const source = [left, top, right - left, bottom - top].map((edge) => edge * scale);
      if (isKept) pen.drawImage(this.image, ...source, from, top, to - from, bottom - top);
      pen.restore();
    };
    const paint = (canvas, panels, paper, each) => {
      canvas.hidden = !panels.length;
      if (canvas.hidden) return;
      [canvas.width, canvas.height] = [this.image.naturalWidth, this.image.naturalHeight];
      const pen = Object.assign(canvas.getContext("2d"), { fillStyle: paper });
      for (const panel of panels) each(pen, panel, panel.box);
    };
    paint(this.preview, isMoved ? chart.timed : [], "white", (pen, panel, [left, top, right, bottom]) => {
      copy(pen, panel, [left + 1, top, right, bottom - 1]);
      const under = [left - NUMBERS.overhang, bottom + 1, right + NUMBERS.overhang, bottom + NUMBERS.height];
      if (panel.numbered) copy(pen, panel, under, wanted.seconds === chart.window.seconds);
    });
    paint(this.maps, isDark ? chart.panels.filter((panel) => panel.map) : [], "#111", (pen, panel, box) => {
      const [left, top, right, bottom] = box;
      copy(pen, panel, [left + 1, top - 1, right + 1, bottom - 1], false); // its edge may be a sliver of paper
      copy(pen, panel, [left + 1, top + 1, right - 2, bottom - 1]);
    });
  }

  markWindow() {
    const { chart, wanted } = this.hand;
    if (!wanted) return;
    const [, top, , bottom] = chart.window.strip;
    const [left, right] = [0, 1].map((share) => chart.strip.pixel(this.hand.timeAt(share)));
    make(this.marks, "rect", "window", { x: left, y: top, width: Math.max(right - left, 1), height: bottom - top });
  }

  get focused() {
    const stop = this.stops.find(({ element }) => element === document.activeElement);
    return stop && { gesture: stop.gesture, item: stop.item };
  }

  markThing() {
    const { dragged, hovered } = this.hand;
    const thing = dragged ?? hovered ?? this.focused;
    if (!thing) return;
    const { gesture, dx = 0, dy = 0 } = thing;
    if (gesture.kind === "drag") {
      const [x, y, right, bottom] = gesture.panel.box;
      const [width, height] = [right - x, bottom - y];
      const clipped = make(this.marks, "svg", "clip", { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` });
      make(clipped, "path", dragged ? "dragged" : "hovered", {
        d: outline(gesture),
        transform: `translate(${dx} ${dy})`,
      });
      return;
    }
    const box = this.hand.boxOf(thing);
    const [{ x, y }, width, height] = [
      middleOf(box),
      Math.max(box[2] - box[0], LEAST),
      Math.max(box[3] - box[1], LEAST),
    ];
    make(this.marks, "rect", "target", { x: x - width / 2, y: y - height / 2, width, height, rx: LEAST / 2 });
  }

  markCursor() {
    const { chart, hovered, wanted, calipers } = this.hand;
    const focused = this.focused?.gesture.kind === "click" && !this.hand.cursor ? this.focused : null;
    const point = focused ? middleOf(this.hand.boxOf(focused)) : this.hand.cursor;
    const panel = point && !wanted && !calipers?.isOpen && chart.panelAt(point);
    const { rows, lines, dots } = panel ? reading(chart, panel, point) : { rows: [], lines: [], dots: [] };
    if (point && chart.isOnStrip(point))
      rows.push(["Go to", `${Math.max(0, chart.strip.value(point.x)).toFixed(1)} s`]);
    for (const [x1, y1, x2, y2] of lines) make(this.marks, "line", "cursor", { x1, y1, x2, y2 });
    for (const dot of dots)
      if (isInside(dot.panel.box, dot)) make(this.marks, "circle", "dot", { cx: dot.x, cy: dot.y, r: 3 });

    const thing = hovered ?? focused;
    const name = point && thing?.gesture.names?.[thing.item];
    this.readout.replaceChildren();
    this.readout.hidden = !rows.length && !name;
    if (this.readout.hidden) return;
    if (name) write(make(this.readout, "div", "name"), name);
    for (const [label, amount] of rows) {
      write(make(this.readout, "span", "label"), `${label} `);
      write(make(this.readout, "span", "amount"), `${amount} `);
    }
    const [width, height] = this.sizeOf(this.readout);
    const left = point.x + 14 + width < chart.size[0] ? point.x + 14 : point.x - 14 - width;
    this.put(this.readout, left, point.y + 14 + height < chart.size[1] ? point.y + 14 : point.y - 14 - height);
  }

  markCalipers() {
    const { calipers, chart, measuring } = this.hand;
    const panel = chart.panels[calipers?.panel];
    const ends = this.hand.jaws.map(({ x, y }) => ({ x: panel.seconds ? this.moved(panel, x) : x, y }));
    const [left, top, right, bottom] = panel?.box ?? [];
    const isSeen = Boolean(panel) && ends.some(({ x }) => x >= left - 1) && ends.some(({ x }) => x <= right + 1);
    this.button.setAttribute("aria-pressed", measuring);
    for (const element of [this.measure, ...this.jaws]) element.hidden = !isSeen;
    if (!isSeen) return;
    const [a, b] = ends.map(({ x, y }) => ({ x: clamp(x, left, right), y: clamp(y, top, bottom) }));
    make(this.marks, "path", "span", { d: `M${a.x},${a.y}H${b.x}V${b.y}` });
    ends.forEach(({ x, y }, end) => {
      this.put(this.jaws[end], x, y);
      if (!isInside([left - 1, top - 1, right + 1, bottom + 1], { x, y })) return;
      make(this.marks, "line", "leg", { x1: x, x2: x, y1: top, y2: bottom });
      make(this.marks, "circle", "jaw", { cx: x, cy: y, r: this.jaws[end] === document.activeElement ? 7 : 4.5 });
    });
    write(this.measure, this.measurement);
    const [width, height] = this.sizeOf(this.measure);
    this.put(this.measure, (a.x + b.x - width) / 2, Math.min(a.y, b.y) - height - 9);
  }

  /** The elements stay from frame to frame, so that the focus does. */
  placeStops() {
    const { gestures } = this.hand.chart;
    if (gestures === this.gestures) return;
    this.gestures = gestures;
    const spare = [...this.stops];
    // Lines that move the same slider are one thing to the keyboard.
    const isTwin = (a, b) => a.kind === "drag" && a.sideways === b.sideways && a.upright === b.upright;
    const distinct = gestures.filter((a, index) => !gestures.slice(0, index).some((b) => isTwin(a, b)));
    this.stops = distinct.map((gesture) => {
      const label = `${gesture.kind === "drag" ? "Drag" : "Click"} ${gesture.label}`;
      const old = spare.findIndex((stop) => stop.label === label);
      const fresh = () => make(this.things, "div", "stop", { tabindex: 0, role: "button", "aria-label": label });
      const { element, item } = old < 0 ? { element: fresh(), item: 0 } : spare.splice(old, 1)[0];
      return { element, label, gesture, item: Math.min(item, gesture.count - 1) };
    });
    for (const { element } of spare) {
      if (element === document.activeElement) this.surface.focus({ preventScroll: true });
      element.remove();
    }
  }

  /** The one line that tells what can be touched or, to someone at the keyboard, which keys do it. */
  explain() {
    const { chart, measuring } = this.hand;
    const labels = (kind) => [...new Set(chart.gestures.filter((g) => g.kind === kind).map((g) => g.label))];
    const byFinger = matchMedia("(pointer: coarse)").matches;
    const list = new Intl.ListFormat("en-GB", { type: "disjunction" });
    const said = [
      labels("drag").length && `Drag ${list.format(labels("drag"))}.`,
      labels("click").length && `${byFinger ? "Tap" : "Click"} ${list.format(labels("click"))}.`,
      chart.pans && `Drag to pan; ${byFinger ? "pinch" : "Ctrl-wheel"} to zoom.`,
    ].filter(Boolean);
    if (said.join(" ").length < ROOMY) said.push(`${byFinger ? "Tap" : "Point"} to read values.`);
    const keys = KEY_HELP[chart.pans ? "picture" : "still"];
    const active = document.activeElement;
    const isTyping = this.element.classList.contains("ecglab-typing") && this.surface.contains(active);
    const help = KEY_HELP[this.jaws.includes(active) ? "jaw" : this.focused?.gesture.kind] ?? keys;
    write(
      this.hint,
      isTyping ? help : measuring ? "Drag between two points, or click one and then the other." : said.join(" "),
    );
    this.surface.setAttribute("aria-label", `The explorer's picture. ${keys}`);
    this.image.alt = chart.status;
  }

  sizeOf(element) {
    const scale = this.hand.chart.size[0] / this.surface.clientWidth;
    return [element.offsetWidth * scale, element.offsetHeight * scale];
  }

  /** Put an element's top left corner here, or as near as keeps it in the picture. */
  put(element, x, y) {
    const [[width, height], [wide, tall]] = [this.hand.chart.size, this.sizeOf(element)];
    element.style.left = `${(100 * clamp(x, 0, Math.max(0, width - wide))) / width}%`;
    element.style.top = `${(100 * clamp(y, 0, Math.max(0, height - tall))) / height}%`;
  }
}
