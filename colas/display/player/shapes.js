// The files of this folder share one scope: animation.py joins them, in this order:
// shapes, stage, charts, player. They draw what Python simulated and measured.
const SERVED = 0, LOST = 1, GAVE_UP = 2;
const calm = matchMedia("(prefers-reduced-motion: reduce)");

function html(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const path = (d, look) => svg("path", { d, class: look });
const words = (x, y, text, look = "") => svg("text", { x, y, class: look }, text);
const range = (n) => [...Array(n).keys()];
const spaced = (n) => String(n).replace(/\B(?=(\d{3})+$)/g, n < 1e4 ? "" : "\u202f");
const figures = (x) => (x === null ? "—" : x >= 100 ? spaced(Math.round(x)) : x.toPrecision(3));

function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function addUp(gaps) {
  let sum = 0;
  return gaps.map((gap) => (sum += gap));
}

// A lane as stored, with instants in place of gaps.
function unpack(lane) {
  const [gaps, waits, services, sizes, lines, seats, fates] = lane.customers;
  const customers = addUp(gaps).map((arrival, i) => ({
    number: i + 1, arrival, called: arrival + waits[i], departure: arrival + waits[i] + services[i],
    size: sizes[i] / 100, line: lines[i], seat: seats[i], fate: fates[i],
  }));
  return { ...lane, customers, moments: addUp(lane.moments) };
}

const momentAt = (lane, t) => lane.moments.findLastIndex((moment) => moment <= t);
