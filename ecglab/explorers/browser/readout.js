// The words and numbers that the cursor and the calipers show.

import { closest } from "./geometry.js";

const BEAT = [0.15, 10]; // seconds; outside this range an interval is no heartbeat, and gets no rate

/** A number with as many decimals as `grain` warrants, and its unit. */
function written(value, grain, unit) {
  const decimals = Math.min(6, Math.max(0, Math.ceil(-Math.log10(grain || 1e-2))));
  const digits = value.toFixed(decimals);
  return `${Number(digits) ? digits.replace("-", "−") : digits.replace("-", "")} ${unit}`.trim();
}

function onAxis(scale, pixel) {
  return scale.name ? [[scale.name, written(scale.amount(scale.value(pixel)), scale.grain(pixel), scale.unit)]] : [];
}

function onCurve(panel, { curve, value, place }) {
  return [curve.name, written(value, curve.gain && panel.y.grain(place.y) / Math.abs(curve.gain), curve.unit)];
}

/** What lies under a point of a panel: `rows` of a name and an amount, `lines` to draw, and `dots` on the curves. */
export function reading(chart, panel, point) {
  const x = panel.x.value(point.x);
  const found = { rows: onAxis(panel.x, point.x), lines: [], dots: [] };
  for (const each of panel.seconds ? chart.timed : [panel]) {
    const there = panel.seconds ? (x * panel.seconds) / each.seconds : x;
    if (each.x.name) found.lines.push([each.x.pixel(there), each.box[1], each.x.pixel(there), each.box[3]]);
    for (const sample of each.samples(there)) {
      const row = onCurve(each, sample);
      if (!found.rows.some((other) => String(other) === String(row))) found.rows.push(row);
      found.dots.push({ ...sample.place, panel: each });
    }
  }
  if (panel.y.name && !panel.curves.length) {
    found.rows.splice(1, 0, ...onAxis(panel.y, point.y));
    found.lines.push([panel.box[0], point.y, panel.box[2], point.y]);
  }
  return found;
}

/** The calipers' reading between two points in a panel's coordinates, such as "812 ms · 0.85 mV · 74 bpm". */
export function measurement(chart, panel, a, b) {
  const place = panel.place(a);
  const span = (scale, from, to, pixel) =>
    written(Math.abs(scale.amount(to) - scale.amount(from)), scale.grain(pixel), scale.unit);
  const seconds = Math.abs(b.x - a.x) * (panel.seconds || { s: 1, ms: 0.001 }[panel.x.unit] || NaN);
  const parts = [];
  if (seconds < BEAT[1]) parts.push(written(1000 * seconds, 1, "ms"));
  else if (panel.x.name) parts.push(span(panel.x, a.x, b.x, place.x));

  // In a stack of rows, heights are measured on the scale of the row where the calipers begin.
  const row = closest(panel.samples(a.x), (sample) => Math.abs(sample.place.y - place.y))?.curve;
  if (row?.gain && !(panel.y.name && row.gain === 1)) {
    parts.push(written(Math.abs((b.y - a.y) / row.gain), panel.y.grain(place.y) / Math.abs(row.gain), row.unit));
  } else if (panel.y.name) parts.push(span(panel.y, a.y, b.y, place.y));

  if (panel.seconds && chart.window?.beats !== false && seconds >= BEAT[0] && seconds < BEAT[1]) {
    parts.push(written(60 / seconds, 1, "bpm"));
  }
  return parts.join(" · ");
}

export const spoken = (rows) => rows.map((row) => row.join(" ").trim()).join(", ");
