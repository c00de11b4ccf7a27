// Keeps what is being read still while the page grows or shrinks above it. Safari would not.
"use strict";
function colasKeepingPlace(change) {
  const TEXTS = "article :is(h2, h3, h4, p, li, tr):not(.cell *, details:not([open]) *)";
  const top = (element) => element.getBoundingClientRect().top;
  function landmark() {
    const target = document.querySelector(":target");
    if (target && top(target) >= 0 && top(target) < innerHeight) return target;
    return [...document.querySelectorAll(TEXTS)].find((text) => top(text) > 0);
  }
  const mark = scrollY > 0 && landmark(), before = mark && top(mark);
  change();
  if (mark && Math.abs(top(mark) - before) >= 1) scrollBy(0, top(mark) - before);
}

// A page opened at its top lays out its later sections only after a second, or once the reader acts.
if (!location.hash && performance.getEntriesByType("navigation")[0]?.type === "navigate") {
  const { classList } = document.documentElement;
  const open = () => classList.contains("colas-opening") && colasKeepingPlace(() => classList.remove("colas-opening"));
  classList.add("colas-opening");
  addEventListener("load", () => setTimeout(open, 1000));
  for (const act of ["pointerdown", "keydown", "scroll", "hashchange"]) addEventListener(act, open, { once: true });
}
