// A switch that hides every cell's code and keeps its output. docs/writing.md has the stored format.
"use strict";
(() => {
  const KEY = "colas:code:v1";
  const root = document.documentElement;

  // Set before the page is drawn, so that hidden code never flashes. Storage may be forbidden.
  try {
    if (localStorage.getItem(KEY) === "hidden") root.dataset.code = "hidden";
  } catch {}

  // The first text on the screen, which must stay put while the page grows or shrinks above it.
  const landmark = () =>
    [...document.querySelectorAll("article section > :is(p, h2, h3)")].find(
      (text) => text.getBoundingClientRect().top >= 0,
    );

  document.addEventListener("DOMContentLoaded", () => {
    const button = document.createElement("button");
    Object.assign(button, { type: "button", className: "colas-code-switch", textContent: "Código" });
    button.setAttribute("role", "switch");
    const show = () => button.setAttribute("aria-checked", root.dataset.code !== "hidden");
    show();
    button.addEventListener("click", () => {
      const text = scrollY > 0 && landmark();
      const before = text && text.getBoundingClientRect().top;
      root.dataset.code = root.dataset.code === "hidden" ? "shown" : "hidden";
      if (text) scrollBy({ top: text.getBoundingClientRect().top - before, behavior: "instant" });
      show();
      try {
        localStorage.setItem(KEY, root.dataset.code);
      } catch {}
    });
    document.querySelector(".article-header-buttons")?.prepend(button);
  });
})();
