// Mouse, pen and fingers.

import { clamp, closest, distance, isInside } from "./geometry.js";

const REACH = { mouse: 8, pen: 10, touch: 18 }; // pixels within which a thing is hit
const WOBBLE = { mouse: 3, pen: 5, touch: 8 }; // pixels that a click may move and still be one
const WHEEL = 0.004; // the log of the zoom for each pixel of the wheel: a notch is a stop or two of the slider
const FINE_WHEEL = 20; // pixels; smaller steps come from a pinch on a touchpad, and count for more
const WHEEL_REST = 400; // ms after which the wheel starts afresh from the window that is shown

const shareOf = ({ box: [left, , right] }, x) => (x - left) / (right - left);

/** Follow the pointer over `surface`, and call `changed` whenever there is something new to show. */
export function followPointer(surface, hand, changed, signal) {
  const fingers = new Map();
  let press = null; // {from, move, click, claims}: what the pointer that is down will do
  let wheel = { at: -Infinity };

  const pointOf = (event) => {
    const { left, top, width } = surface.getBoundingClientRect();
    const scale = hand.chart.size[0] / width;
    return { x: (event.clientX - left) * scale, y: (event.clientY - top) * scale };
  };
  const nearestTimed = (point) =>
    closest(hand.chart.timed, ({ box }) =>
      distance(point, { x: clamp(point.x, box[0], box[2]), y: clamp(point.y, box[1], box[3]) }),
    );
  const jawAt = (point, reach) => hand.jaws.findLastIndex((jaw) => distance(jaw, point) <= reach);

  function measure(from, reach) {
    let end = jawAt(from, reach);
    const panel = hand.chart.panelAt(from);
    const isHalfSet = hand.calipers?.isOpen && hand.calipers.panel === panel?.index;
    if (end < 0 && !panel) return null;
    if (isHalfSet) hand.moveJaw((end = 1), from); // the second of two clicks
    const isNew = end < 0;
    if (isNew) [hand.calipers, end] = [{ panel: panel.index, ends: [panel.at(from), panel.at(from)] }, 1];
    hand.calipers.isOpen = false;
    return {
      claims: true,
      move: (to) => hand.moveJaw(end, to),
      click: () => hand.calipers && (hand.calipers.isOpen = isNew),
    };
  }

  function travel(from) {
    const { strip } = hand.chart;
    const along = strip.value(from.x) - hand.window.start;
    const grip = along >= 0 && along <= hand.shown() ? along : hand.shown() / 2;
    const move = (to) => hand.moveWindow(strip.value(to.x) - grip);
    move(from);
    return { claims: true, move };
  }

  function grab(from, { gesture, held, jumps }, target) {
    const move = (to) => hand.drag(gesture, held, { dx: to.x - from.x, dy: to.y - from.y });
    return { claims: true, move, click: () => (target ? hand.click(target) : jumps && move(from)) };
  }

  function pan(from, panel) {
    const time = hand.timeAt(shareOf(panel, from.x));
    return (to) => hand.moveWindow(time - shareOf(panel, to.x) * hand.shown());
  }

  function pinch() {
    const spread = () => {
      const [a, b] = fingers.values();
      return { gap: Math.max(distance(a, b), 1), x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
    };
    const began = spread();
    const panel = nearestTimed(began);
    const [time, { seconds }] = [hand.timeAt(shareOf(panel, began.x)), hand.window];
    const move = () => hand.zoom((seconds * began.gap) / spread().gap, time, shareOf(panel, spread().x));
    return { claims: true, isMoving: true, move };
  }

  function begin(event, from) {
    const { chart } = hand;
    const reach = REACH[event.pointerType] ?? REACH.mouse;
    if (fingers.size > 1) return chart.pans ? pinch() : null;
    if (chart.isOnStrip(from)) return travel(from);
    if (hand.measuring || event.shiftKey || jawAt(from, reach) >= 0) return measure(from, reach);
    const [thing, target, panel] = [chart.draggable(from, reach), chart.clickable(from, reach), chart.panelAt(from)];
    if (thing) return grab(from, thing, target);
    const click = () => (target ? hand.click(target) : (hand.calipers = null));
    return { click, move: chart.pans && panel?.seconds ? pan(from, panel) : hover };
  }

  function hover(point) {
    const { chart } = hand;
    const isFree = !hand.measuring;
    hand.cursor = point;
    hand.hovered = isFree ? (chart.clickable(point, REACH.mouse) ?? chart.draggable(point, REACH.mouse)) : null;
    if (hand.calipers?.isOpen) hand.moveJaw(1, point);
    surface.style.cursor = shape(point);
  }

  function shape(point) {
    const gesture = hand.hovered?.gesture;
    if (hand.chart.isOnStrip(point) || gesture?.kind === "click") return "pointer";
    if (jawAt(point, REACH.mouse) >= 0) return "move";
    if (gesture) return gesture.sideways && gesture.upright ? "move" : gesture.upright ? "ns-resize" : "ew-resize";
    const panel = hand.chart.panelAt(point);
    return panel?.seconds && hand.chart.pans && !hand.measuring ? "grab" : panel ? "crosshair" : "";
  }

  function release(event) {
    if (!fingers.delete(event.pointerId)) return;
    if (event.type === "pointerup" && press && !press.isMoving) {
      press.click?.();
      hand.cursor = pointOf(event); // a finger has no other way to point
    }
    press = null;
    hand.isPressed = false;
    hand.settle();
  }

  const handlers = {
    pointerdown(event) {
      if (event.button) return;
      if (event.isPrimary) fingers.clear();
      const from = pointOf(event);
      fingers.set(event.pointerId, from);
      if (event.isTrusted) surface.setPointerCapture(event.pointerId);
      hand.isPressed = true;
      surface.focus({ preventScroll: true });
      surface.parentElement.classList.remove("ecglab-typing");
      press = { from, ...begin(event, from) };
    },
    pointermove(event) {
      const point = pointOf(event);
      if (!fingers.has(event.pointerId)) return hover(point);
      fingers.set(event.pointerId, point);
      if (!press) return;
      press.isMoving ||= distance(point, press.from) > (WOBBLE[event.pointerType] ?? WOBBLE.mouse);
      if (!press.isMoving) return;
      hand.cursor = hand.hovered = null;
      press.move?.(point);
    },
    pointerup: release,
    pointercancel: release,
    pointerleave(event) {
      if (event.pointerType !== "touch") hand.cursor = hand.hovered = null;
    },
    // The style sheet leaves upright swipes to the page. These are the touches that are ours all the same.
    touchstart(event) {
      if (press?.claims && event.cancelable) event.preventDefault();
    },
    // A notebook would take a press with Shift for a selection of cells, and any other for a change of focus.
    mousedown(event) {
      if (event.button) return;
      event.preventDefault();
      event.stopPropagation();
    },
    wheel(event) {
      if (!(event.ctrlKey || event.metaKey) || !hand.chart.pans) return;
      event.preventDefault();
      const point = pointOf(event);
      const panel = nearestTimed(point);
      const share = isInside([panel.box[0], -Infinity, panel.box[2], Infinity], point) ? shareOf(panel, point.x) : 0.5;
      const pixels = clamp(event.deltaY * (event.deltaMode ? 40 : 1), -150, 150);
      const { lengths } = hand.chart.window;
      const from = event.timeStamp - wheel.at < WHEEL_REST ? wheel.seconds : hand.window.seconds;
      const factor = Math.exp(WHEEL * pixels * (Math.abs(pixels) < FINE_WHEEL ? 2.5 : 1));
      wheel = { at: event.timeStamp, seconds: clamp(from * factor, lengths[0], hand.nearestLength(lengths.at(-1))) };
      hand.zoom(wheel.seconds, hand.timeAt(share), share);
    },
  };
  for (const [type, handle] of Object.entries(handlers)) {
    const listener = (event) => {
      if (!hand.chart) return;
      handle(event);
      changed();
    };
    surface.addEventListener(type, listener, { signal, passive: false });
  }
}
