// Keeps what is being read still while the page grows or shrinks above it. Safari would not.
"use strict";
function colasKeepingPlace(change, chosen) {
  const TEXTS = "article :is(h2, h3, h4, p, li, tr):not(.cell *, details:not([open]) *)";
  const top = (element) => element.getBoundingClientRect().top;
  function landmark() {
    const target = document.querySelector(":target");
    if (target && top(target) >= 0 && top(target) < innerHeight) return target;
    return [...document.querySelectorAll(TEXTS)].find((text) => top(text) > 0);
  }
  const mark = scrollY > 0 && (chosen ?? landmark()), before = mark && top(mark);
  change();
  if (mark && Math.abs(top(mark) - before) >= 1) scrollBy(0, top(mark) - before);
}

// A page opened at its top lays out its later sections only once it has loaded, or the reader acts.
if (!location.hash && performance.getEntriesByType("navigation")[0]?.type === "navigate") {
  const { classList } = document.documentElement;
  const open = () => {
    if (!classList.contains("colas-opening")) return;
    const sections = scrollY > 0 ? [...document.querySelectorAll(".bd-article > section > section")] : [];
    const top = (section) => section.getBoundingClientRect().top;
    const begun = sections.filter((section) => top(section) < innerHeight);
    const reached = begun.find((section) => top(section) >= 0) ?? begun.at(-1);
    colasKeepingPlace(() => classList.remove("colas-opening"), reached);
  };
  classList.add("colas-opening");
  for (const act of ["load", "pointerdown", "keydown", "scroll"]) addEventListener(act, open, { once: true });
}
