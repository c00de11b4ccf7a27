// Typesets the formulas in view first, and the others in idle moments. docs/building.md has the design.
"use strict";
window.colasFormulas = (() => {
  const HEAD_START = 1000, SLICE = 25; // milliseconds for the first screen; formulas at a time
  const pending = new Set();
  const nearby = new IntersectionObserver(
    (entries) => typeset(entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target)),
    { rootMargin: "50% 0px" },
  );
  const whenIdle = window.requestIdleCallback ?? ((work) => setTimeout(work, 50));
  let ready = false, becomeReady, fetching;
  const started = new Promise((resolve) => (becomeReady = resolve));

  // Done on return, as printing needs, unless a formula makes MathJax fetch an extension of TeX.
  function typeset(wanted) {
    if (!ready) return;
    if (fetching) return fetching.then(() => typeset(wanted));
    const formulas = wanted.filter((formula) => pending.delete(formula) && formula.isConnected);
    if (!formulas.length) return;
    formulas.forEach((formula) => nearby.unobserve(formula));
    colasKeepingPlace(() => {
      formulas.filter((formula) => formula.matches("span")).forEach(colasKeepWithPunctuation);
      const done = MathJax.typesetPromise(formulas).catch(console.error);
      if (!formulas[0].querySelector("mjx-container")) fetching = done.then(() => (fetching = null));
    });
    // A keyboard must reach whatever may scroll.
    const scrolling = formulas.filter((formula) => formula.matches("div") || formula.scrollWidth > formula.clientWidth + 1);
    for (const formula of scrolling) formula.querySelector("mjx-container")?.setAttribute("tabindex", 0);
    return fetching;
  }

  // For formulas that a script has put inside `root`.
  function add(root) {
    const formulas = [...root.querySelectorAll(".math")].filter((formula) => !formula.querySelector("mjx-container"));
    formulas.forEach((formula) => pending.add(formula));
    return typeset(formulas);
  }

  async function finish() {
    if (document.readyState === "loading") await new Promise((go) => addEventListener("DOMContentLoaded", go));
    if (!MathJax.version) return; // a page with no formulas does not load it
    await started;
    await typeset([...pending]);
  }

  function inView(formula) {
    if (formula.checkVisibility?.({ contentVisibilityAuto: true }) === false) return false;
    const { top, bottom } = formula.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  async function start() {
    add(document);
    ready = true;
    becomeReady();
    // The first formula brings fonts, which lay the page out again: best while most of it waits.
    typeset([...pending].filter((formula, i) => i === 0 || inView(formula)));
    await document.fonts.ready;
    await new Promise((go) => setTimeout(go, 100));
    pending.forEach((formula) => nearby.observe(formula));
    await new Promise((go) => setTimeout(go, HEAD_START));
    while (pending.size) {
      await new Promise((go) => whenIdle(go, { timeout: 500 }));
      await typeset([...pending].slice(0, SLICE));
    }
  }

  // MathJax's menu is a third of its weight, so it waits for the first right click on a formula.
  async function fetchMenu(event) {
    const formula = event.target.closest?.(".math");
    if (!formula || !ready || MathJax.startup.document.menu) return;
    event.preventDefault();
    await MathJax.loader.load("ui/menu");
    await finish();
    if (!MathJax.startup.document.menu) colasKeepingPlace(() => {
      MathJax.startup.document.state(0, true); // back to TeX
      MathJax.startup.getComponents();
      MathJax.startup.makeMethods();
      add(document);
    });
    formula.querySelector("mjx-container")?.dispatchEvent(new MouseEvent("contextmenu", event));
  }

  // Whoever chose zoom or speech in that menu needs it from the start.
  function usesMenu() {
    try {
      return localStorage.getItem("MathJax-Menu-Settings") !== null;
    } catch {
      return false;
    }
  }

  window.MathJax = {
    loader: { load: ["input/tex", "output/chtml", "a11y/assistive-mml", ...(usesMenu() ? ["ui/menu"] : [])] },
    // Or a formula's width would depend on the device's font. Its size is in theme.css.
    chtml: { matchFontHeight: false },
    // So MathJax.startup.promise still means that the whole page is typeset.
    startup: { pageReady: start },
  };
  addEventListener("beforeprint", () => typeset([...pending]));
  addEventListener("contextmenu", fetchMenu);
  return { add, finish };
})();
