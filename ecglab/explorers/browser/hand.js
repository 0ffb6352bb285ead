// What the user is doing to the picture, whether by mouse, finger or key, and the requests that follow from it.

import { clamp, closest, confine, itemBox } from "./geometry.js";

export class Hand {
  chart = null; // of the picture on the screen
  wanted = null; // the window that was asked for, until its picture has come
  cursor = null; // a point in the picture
  hovered = null; // {gesture, item}: what a press would take
  dragged = null; // {gesture, dx, dy}
  measuring = false;
  calipers = null; // {panel: its index, ends: two points in its coordinates}
  isPressed = false;
  #clicks = 0;

  constructor(link) {
    this.link = link;
  }

  get window() {
    return this.wanted ?? this.chart.window;
  }

  see(chart) {
    const measured = (each) => {
      const panel = each?.panels[this.calipers?.panel];
      return String([each?.panels.length, panel?.x.name, panel?.y.name, each?.window?.last]);
    };
    if (measured(chart) !== measured(this.chart)) this.calipers = null;
    // A frame's curves follow it by a moment. Until then the last frame's serve.
    else if (!chart.hasCurves) for (const panel of chart.panels) panel.curves = this.chart.panels[panel.index].curves;
    if (chart.frame !== this.chart?.frame) this.hovered = null;
    this.chart = chart;
    this.settle();
  }

  /** Once the kernel has caught up, its picture says it all. */
  settle() {
    if (!this.isPressed && this.link.isIdle && this.chart.heard >= this.link.sentAt) this.wanted = this.dragged = null;
  }

  moveWindow(start, seconds = this.window.seconds) {
    const { first, last } = this.chart.window;
    start = clamp(start, first, Math.max(first, Math.floor(10 * (last - seconds)) / 10));
    if (start === this.window.start && seconds === this.window.seconds) return;
    this.wanted = { start, seconds };
    this.link.ask({ kind: "window", start, seconds });
  }

  /** The Window slider's stop nearest to `seconds`. None is offered beyond the first that holds the whole record. */
  nearestLength(seconds) {
    const { first, last, lengths } = this.chart.window;
    const useful = lengths.filter((_, index) => !(lengths[index - 1] >= last - first));
    return closest(useful, (length) => Math.abs(Math.log(length / seconds)));
  }

  /** Zoom so that `time` lies at `share` of the window's width. */
  zoom(seconds, time, share) {
    const length = this.nearestLength(seconds);
    this.moveWindow(time - share * this.shown(length), length);
  }

  /** The seconds that a window of this length shows. */
  shown(seconds = this.window.seconds) {
    return Math.min(seconds, this.chart.window.last - this.chart.window.first);
  }

  timeAt(share) {
    return this.window.start + share * this.shown();
  }

  drag(gesture, held, { dx, dy }) {
    const to = confine(gesture.panel.box, {
      x: held.x + (gesture.sideways ? dx : 0),
      y: held.y + (gesture.upright ? dy : 0),
    });
    const from = gesture.count === 1 ? { x: gesture.numbers[0], y: gesture.numbers[1] } : held;
    this.dragged = { gesture, dx: to.x - from.x, dy: to.y - from.y };
    this.link.ask({ kind: "drag", frame: gesture.frame, gesture: gesture.index, ...gesture.panel.at(to) });
  }

  step(name, steps) {
    const earlier = this.link.waiting.get(`step ${name}`)?.steps ?? 0;
    this.link.ask({ kind: "step", name, steps: earlier + steps }, `step ${name}`);
  }

  click({ gesture, item }) {
    this.link.ask({ kind: "click", frame: gesture.frame, gesture: gesture.index, item }, `click ${this.#clicks++}`);
  }

  /** Where a thing to click is, kept inside its panel. */
  boxOf({ gesture, item }) {
    const [left, top, right, bottom] = itemBox(gesture, item);
    const [a, b] = [
      confine(gesture.panel.box, { x: left, y: top }),
      confine(gesture.panel.box, { x: right, y: bottom }),
    ];
    return [a.x, a.y, b.x, b.y];
  }

  toggleCalipers() {
    this.measuring = !this.measuring;
    this.calipers = this.cursor = this.hovered = null;
  }

  moveJaw(end, point) {
    const panel = this.chart.panels[this.calipers.panel];
    this.calipers.ends[end] = panel.at(confine(panel.box, point));
  }

  get jaws() {
    return this.calipers?.ends.map((end) => this.chart.panels[this.calipers.panel].place(end)) ?? [];
  }
}
