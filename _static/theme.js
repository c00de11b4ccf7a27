// On a first visit the theme picks its colours only after parsing, and styles the page twice.
if (!document.documentElement.dataset.mode) {
  const theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  Object.assign(document.documentElement.dataset, { mode: "auto", theme });
}

// The theme's download buttons are plain links, which some browsers open as a page of JSON.
document.addEventListener("DOMContentLoaded", () => {
  for (const link of document.querySelectorAll(".dropdown-download-buttons a")) link.download = "";
});

// A search marks its words wherever they are, and would cut an animation's styles in two.
document.addEventListener("DOMContentLoaded", () => {
  for (const code of document.body.querySelectorAll("style, script")) code.classList.add("nohighlight");
});

// Paper needs every image, lazy or not, and the dark theme's text would be pale on it.
addEventListener("beforeprint", () => {
  for (const image of document.images) image.loading = "eager";
  const { dataset } = document.documentElement, { theme } = dataset;
  dataset.theme = "light";
  addEventListener("afterprint", () => (dataset.theme = theme), { once: true });
});
