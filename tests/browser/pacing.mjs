// Drags a slider through the real Link against a model of the kernel and the network, on a clock of its own.
// Arguments: link.js as text, then the round trip, a picture's cost and its time on the wire, in milliseconds.
import process from "node:process";

const [roundTrip, work, wire] = process.argv.slice(3).map(Number);
const DRAG = 5000;
let now = 0;
let events = [];
globalThis.setTimeout = (run, wait) => events[events.push({ at: now + Math.max(wait, 0.1), run }) - 1];
globalThis.clearTimeout = (event) => (events = events.filter((other) => other !== event));
Object.defineProperty(globalThis, "performance", { value: { timeOrigin: 1, now: () => now } });
const { Link } = await import(`data:text/javascript,${encodeURIComponent(process.argv[2])}`);

const pictures = [];
let [newest, isDrawing, wireFree] = [null, false, 0];
function draw() {
  if (isDrawing || !newest) return;
  const { sent, requests } = newest;
  [newest, isDrawing] = [null, true];
  setTimeout(() => {
    wireFree = Math.max(wireFree, now) + wire;
    const arrive = () => {
      pictures.push({ at: now, position: requests.at(-1).position });
      link.answered({ heard: sent, work, handles: {} });
    };
    setTimeout(arrive, wireFree - now + roundTrip / 2);
    isDrawing = false;
    draw();
  }, work);
}
const link = new Link({ send: (message) => setTimeout(() => draw((newest = message)), roundTrip / 2) });

link.ask({ kind: "size" });
for (let at = 0; at <= DRAG; at += 10) setTimeout(() => link.ask({ kind: "slider", position: at }), 1000 + at);
while (events.length) {
  const event = events.sort((a, b) => a.at - b.at).shift();
  now = event.at;
  event.run();
}
const last = pictures.at(-1);
console.log(JSON.stringify({ pictures: pictures.length, isLast: last.position === DRAG, lag: last.at - 1000 - DRAG }));
