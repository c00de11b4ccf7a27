// A switch that hides every cell's code and keeps its output. docs/writing.md has the stored format.
"use strict";
(() => {
  const KEY = "colas:code:v1";
  const root = document.documentElement;

  // Set before the page is drawn, so that hidden code never flashes. Storage may be forbidden.
  try {
    if (localStorage.getItem(KEY) === "hidden") root.dataset.code = "hidden";
  } catch {}

  document.addEventListener("DOMContentLoaded", () => {
    const button = document.createElement("button");
    Object.assign(button, { type: "button", className: "colas-code-switch", textContent: "Código" });
    button.setAttribute("role", "switch");
    const show = () => button.setAttribute("aria-checked", root.dataset.code !== "hidden");
    show();
    button.addEventListener("click", () => {
      colasKeepingPlace(() => (root.dataset.code = root.dataset.code === "hidden" ? "shown" : "hidden"));
      show();
      try {
        localStorage.setItem(KEY, root.dataset.code);
      } catch {}
    });
    document.querySelector(".article-header-buttons")?.prepend(button);
  });
})();
