// What the kernel said of a picture (see chart.py), and questions about places in it.
// Places are in pixels of the sheet. A box is [left, top, right, bottom].

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const isInside = ([left, top, right, bottom], { x, y }) => x >= left && x <= right && y >= top && y <= bottom;
export const middleOf = ([left, top, right, bottom]) => ({ x: (left + right) / 2, y: (top + bottom) / 2 });
export const confine = ([left, top, right, bottom], { x, y }) => ({
  x: clamp(x, left, right),
  y: clamp(y, top, bottom),
});
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

export function floats(view) {
  return new Float32Array(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
}

/** One axis of a panel, which runs from pixel `from` to pixel `to`. */
class Scale {
  constructor(measure, from, to) {
    Object.assign(this, measure, { from, to });
    [this.low, this.high] = this.log ? this.limits.map(Math.log) : this.limits;
  }

  value(pixel) {
    const along = this.low + ((this.high - this.low) * (pixel - this.from)) / (this.to - this.from);
    return this.log ? Math.exp(along) : along;
  }

  pixel(value) {
    const along = this.log ? Math.log(value) : value;
    return this.from + ((this.to - this.from) * (along - this.low)) / (this.high - this.low);
  }

  /** The amount that a coordinate stands for, in the axis's unit. */
  amount(value) {
    return this.exponent ? 10 ** value : value;
  }

  /** How much one pixel is worth there, which tells how many digits to show. */
  grain(pixel) {
    return Math.abs(this.amount(this.value(pixel + 1)) - this.amount(this.value(pixel)));
  }
}

class Panel {
  constructor(told, index) {
    Object.assign(this, told, { index, curves: [] });
    const [left, top, right, bottom] = this.box;
    this.x = new Scale(told.x, left, right);
    this.y = new Scale(told.y, bottom, top);
  }

  at({ x, y }) {
    return { x: this.x.value(x), y: this.y.value(y) };
  }

  place({ x, y }) {
    return { x: this.x.pixel(x), y: this.y.pixel(y) };
  }

  /** Each curve's sample nearest to `x`, with its place. */
  samples(x) {
    return this.curves.flatMap((curve) => {
      const wanted = x - curve.origin;
      let [low, high] = [0, curve.x.length - 1];
      const slack = (curve.x[high] - curve.x[low]) / Math.max(high, 1);
      if (wanted < curve.x[low] - slack || wanted > curve.x[high] + slack) return [];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (curve.x[middle] > wanted) high = middle;
        else low = middle;
      }
      const index = wanted - curve.x[low] < curve.x[high] - wanted ? low : high;
      const value = curve.values[index];
      const place = this.place({ x: curve.origin + curve.x[index], y: curve.gain * value + curve.offset });
      return Number.isFinite(value) ? [{ curve, value, place }] : [];
    });
  }
}

export class Chart {
  constructor(shot) {
    Object.assign(this, shot);
    this.panels = shot.panels.map((panel, index) => new Panel(panel, index));
    this.gestures = shot.gestures
      .map((told, index) => {
        const numbers = floats(told.points ?? told.boxes);
        const count = numbers.length / (told.kind === "drag" ? 2 : 4);
        return { ...told, index, numbers, count, frame: shot.frame, panel: this.panels[told.panel] };
      })
      .filter((gesture) => gesture.count);
  }

  takeCurves({ frame, curves }) {
    if (frame !== this.frame) return;
    this.hasCurves = true;
    for (const panel of this.panels) {
      panel.curves = curves
        .filter((curve) => curve.panel === panel.index)
        .map((curve) => ({ ...curve, x: floats(curve.x), values: floats(curve.values) }));
    }
  }

  get timed() {
    return this.panels.filter((panel) => panel.seconds);
  }

  get pans() {
    return Boolean(this.window && this.timed.length);
  }

  panelAt(point) {
    return this.panels.findLast((panel) => isInside(panel.box, point));
  }

  isOnStrip(point) {
    if (!this.window) return false;
    const [left, , right, bottom] = this.window.strip;
    return isInside([left - 6, 0, right + 6, bottom + 3], point);
  }

  get strip() {
    const { first, last, strip } = this.window;
    return new Scale({ limits: [first, last] }, strip[0], strip[2]);
  }

  /** The nearest thing to drag within `reach`, and the point of it that would be held. */
  draggable(point, reach) {
    const drags = this.gestures.filter((gesture) => gesture.kind === "drag");
    const near = drags
      .filter((gesture) => distance(point, confine(gesture.panel.box, point)) <= reach)
      .map((gesture) => ({ gesture, held: nearestOnLine(gesture.numbers, point) }));
    const found = closest(near, ({ held }) => (held ? distance(held, point) : Infinity), reach);
    const open = drags.find((gesture) => gesture.anywhere && isInside(gesture.panel.box, point));
    return found ?? (open && { gesture: open, held: point, jumps: true });
  }

  /** The nearest thing to click within `reach`. A point wins over a box that lies around it. */
  clickable(point, reach) {
    const items = [];
    for (const gesture of this.gestures) {
      if (gesture.kind !== "click" || distance(point, confine(gesture.panel.box, point)) > reach / 2) continue;
      for (let item = 0; item < gesture.count; item++) {
        const box = itemBox(gesture, item);
        const gap = distance(point, confine(box, point));
        const roomy = Math.min(box[2] - box[0], box[3] - box[1]) > reach;
        if (gap <= (roomy ? 0 : reach)) items.push({ gesture, item, gap: roomy ? reach : gap });
      }
    }
    return closest(items, ({ gap }) => gap, reach);
  }
}

export const itemBox = (gesture, item) => [...gesture.numbers.subarray(4 * item, 4 * item + 4)];

export function closest(items, measure, most = Infinity) {
  let best;
  for (const item of items) {
    const size = measure(item);
    if (size < most || (size === most && best === undefined)) [best, most] = [item, size];
  }
  return best;
}

function nearestOnLine(numbers, point) {
  const feet = [];
  for (let i = 0; i < numbers.length; i += 2) {
    const [x, y] = [numbers[i], numbers[i + 1]];
    const [dx, dy] = [(numbers[i + 2] ?? x) - x, (numbers[i + 3] ?? y) - y];
    const along = clamp(((point.x - x) * dx + (point.y - y) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    feet.push({ x: x + along * (dx || 0), y: y + along * (dy || 0) });
  }
  return closest(feet, (foot) => distance(foot, point));
}
