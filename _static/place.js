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
