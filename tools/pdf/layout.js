// Runs in the document that printer.py opens, whose body is as wide as the printed text.
"use strict";
window.MathJax = {
  loader: { load: ["input/tex", "output/chtml"] },
  chtml: { matchFontHeight: false },
  startup: { typeset: false },
};

const SMALLEST_SCALE = 0.75; // a formula or a table that needs less is reported, not shrunk
const SMALL_BOX = 230; // in px, a quarter of a page: the most that keeping a box whole may waste
const SHORT_PARAGRAPH = 70; // three lines
const SHORT_END = 0.23; // of the sheet's height, with its top margin
const all = (selector) => [...document.querySelectorAll(selector)];

// The box that an element must not leave. A cell grows with its content, and its table is checked.
const frameOf = (element) => element.parentElement.closest("div.math, p, li, .admonition, section, body");
const widthOf = (element) => element.getClientRects()[0]?.width ?? 0;

function room(element) {
  const frame = frameOf(element), style = getComputedStyle(frame);
  return widthOf(frame) - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
}

// All are measured before any is changed, or each change would lay the book out again.
function shrinkToFit() {
  const scales = all("mjx-math, table").map((element) => [element, room(element) / widthOf(element)]);
  for (const [element, scale] of scales) {
    if (scale < 0.998) element.style.zoom = Math.max(scale - 0.01, SMALLEST_SCALE);
  }
}

function keepSmallBoxesWhole() {
  const boxes = all('.admonition, .cell_input, .output, table, details, [data-page^="exercises/"] section section');
  const small = boxes.filter((box) => box.offsetHeight < SMALL_BOX);
  // Tables and listings read worse in two parts, and are worth more room.
  small.push(...all('table, section > [class^="highlight-"]').filter((box) => box.offsetHeight < 1.6 * SMALL_BOX));
  const answers = all("p").filter((paragraph) => paragraph.textContent.startsWith("Respuesta:"));
  // To obey another rule, Chromium would rather leave one line of these alone than move them.
  const short = all("p").filter((paragraph) => paragraph.offsetHeight < SHORT_PARAGRAPH);
  for (const box of [...small, ...short]) box.style.breakInside = "avoid";
  for (const answer of answers) answer.style.breakBefore = "avoid";
  const announces = (text) =>
    text.matches(":is(h2, h3, h4) + p, :has(+ .tag_example-figure)") ||
    text.textContent.trimEnd().endsWith(":") ||
    text.textContent === text.querySelector("strong")?.textContent;
  for (const paragraph of short.filter(announces)) if (paragraph.nextElementSibling) paragraph.style.breakAfter = "avoid";
}

function* faults(glyphs) {
  const known = new Set([...glyphs, 10]);
  for (const element of all("mjx-math, table, img, pre, code, p, li, h1, h2, h3, h4")) {
    const spills = element.clientWidth > 0 && element.matches("pre, p, li, h1, h2, h3, h4") && element.scrollWidth > element.clientWidth + 2;
    if (spills || widthOf(element) > room(element) + 2) yield [element, "too wide"];
  }
  for (const error of all("mjx-merror")) yield [error, "TeX error"];
  for (const image of all("img")) if (!image.naturalWidth) yield [image, "missing image"];
  for (const link of all('a[href^="#"]')) {
    if (!document.getElementById(link.hash.slice(1))) yield [link, "link to nowhere"];
  }
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const missing = [...texts.currentNode.data].find((letter) => !known.has(letter.codePointAt(0)));
    if (missing) yield [texts.currentNode.parentElement, `no font has ${missing}`];
  }
}

// Chromium records the page of an id only if a link points at it.
function recordPageOf(id) {
  document.body.append(Object.assign(document.createElement("a"), { href: `#${id}`, hidden: true }));
}

// The runs after which a new page starts.
const lastRuns = () => all(".run").filter((run) => run.style.page !== run.nextElementSibling?.style.page);

function markEnd(run) {
  const end = Object.assign(document.createElement("span"), { id: `${run.style.page}--end` });
  [...run.querySelectorAll("p, td, pre .line")].at(-1).prepend(end);
  return end.id;
}

// A chapter that ends with a few lines on a page of their own is set closer, or failing that, wider.
function respaceShortEnds(depths) {
  const runs = lastRuns().filter((run) => depths[`${run.style.page}--end`] < SHORT_END);
  for (const run of runs) run.classList.add(run.matches(".tight") ? "loose" : "tight");
  return runs.length > 0;
}

// Returns each fault as the id of its place and a description.
async function layOut(targets, glyphs) {
  await MathJax.startup.promise;
  all("span.math").forEach(colasKeepWithPunctuation);
  await MathJax.typesetPromise(all(".math"));
  await Promise.all([...document.fonts].map((font) => font.load().catch(() => {})));
  shrinkToFit();
  keepSmallBoxesWhole();
  const found = [...faults(glyphs)].map(([element, fault], count) => {
    element.id ||= `fault-${count}`;
    const formula = MathJax.startup.document.getMathItemsWithin(element.closest(".math") ?? [])[0];
    const text = (formula?.math ?? element.textContent).trim().replace(/\s+/g, " ").slice(0, 60);
    return [element.id, `${element.closest("article")?.dataset.page}: ${fault}: ${text}`];
  });
  [...targets, ...lastRuns().map(markEnd), ...found.map(([id]) => id)].forEach(recordPageOf);
  return found;
}

// Returns whether any number has changed.
function fillPageNumbers(pages) {
  const number = (gap) => String(pages[gap.dataset.of] ?? "?");
  const stale = all(".page-number").filter((gap) => gap.textContent !== number(gap));
  for (const gap of stale) gap.textContent = number(gap);
  return stale.length > 0;
}
