// Draws the explorers from the data that colas/display/explorer_page.py leaves in the page.
"use strict";
(() => {
  const html = (tag, className, text = "") =>
    Object.assign(document.createElement(tag), { className, textContent: text });

  function svg(tag, attributes, text = "") {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return node;
  }

  // The stretches of a series between its gaps, as lists of [x, y].
  function stretches(xs, ys, steps) {
    const runs = [[]];
    xs.forEach((x, i) => {
      const run = runs.at(-1);
      if (steps && run.length && x !== null) run.push([x, run.at(-1)[1]]);
      if (x === null || ys[i] === null) runs.push([]);
      else run.push([x, ys[i]]);
    });
    return runs.filter((run) => run.length);
  }

  function markShapes(mark, zero, X, Y) {
    const { x, y, low, high, right } = mark;
    const [kind, look, color] = mark.style;
    const path = (d, name) => svg("path", { d, class: `${name} color-${color}` });
    const each = (draw) => x.map((_, i) => (y[i] === null ? "" : draw(i))).join("");
    const through = (run) => "M" + run.map(([a, b]) => `${X(a)},${Y(b)}`).join("L");
    if (kind === "bars") {
      return [path(each((i) => `M${X(x[i])},${Y(zero)}V${Y(y[i])}H${X(right[i])}V${Y(zero)}Z`), look)];
    }
    if (kind === "points") {
      const interval = (i) => (low[i] === null || high[i] === null ? "" : `M${X(x[i])},${Y(low[i])}V${Y(high[i])}`);
      const dots = each((i) => `M${X(x[i])},${Y(y[i])}h0.01`);
      return [path(low ? each(interval) : "", "solid"), path(dots, x.length > 100 ? "points many" : "points")];
    }
    const runs = (ys) => stretches(x, ys, kind === "steps");
    const band = low ? [...runs(low).flat(), ...runs(high).flat().reverse()] : [];
    return [path(band.length ? through(band) + "Z" : "", "band"), path(runs(y).map(through).join(""), look)];
  }

  function drawPanel(target, axes, frame, data, width, height) {
    const left = 30 + 7.5 * Math.max(...axes.y.tick_labels.map((text) => text.length));
    const box = { width: width - left - 16, height: height - 54, top: 8 };
    const X = (u) => +((u / data.units) * box.width).toFixed(1);
    const Y = (u) => +((1 - u / data.units) * box.height).toFixed(1);
    const bottom = box.top + box.height;
    const plot = svg("svg", { x: left, y: box.top, width: box.width, height: box.height });
    const labels = [
      svg("text", { x: left + box.width / 2, y: height - 8, class: "middle" }, axes.x.label),
      svg("text", { transform: `translate(14 ${bottom / 2}) rotate(-90)`, class: "middle" }, axes.y.label),
    ];
    axes.x.ticks.forEach((u, i) => {
      plot.append(svg("path", { d: `M${X(u)},0V${box.height}`, class: "grid" }));
      labels.push(svg("text", { x: left + X(u), y: bottom + 17, class: "middle" }, axes.x.tick_labels[i]));
    });
    axes.y.ticks.forEach((u, i) => {
      plot.append(svg("path", { d: `M0,${Y(u)}H${box.width}`, class: "grid" }));
      labels.push(svg("text", { x: left - 6, y: box.top + Y(u) + 4, class: "end" }, axes.y.tick_labels[i]));
    });
    for (const stored of frame?.marks ?? []) {
      const mark = Object.fromEntries(Object.entries(stored).map(([name, i]) => [name, data.pool[i]]));
      plot.append(...markShapes(mark, axes.y.zero, X, Y));
    }
    for (const [kind, at, color] of frame?.rules ?? []) {
      if (at === null) continue;
      const d = kind === "vline" ? `M${X(at)},0V${box.height}` : `M0,${Y(at)}H${box.width}`;
      plot.append(svg("path", { d, class: `dotted color-${color}` }));
    }
    const frameLine = svg("path", { d: `M${left},${box.top}V${bottom}h${box.width}`, class: "axis" });
    target.setAttribute("viewBox", `0 0 ${width} ${height}`);
    target.replaceChildren(frameLine, plot, ...labels);
  }

  function drawLegend(target, [title, entries]) {
    const items = entries.map(([label, look, color]) => {
      const item = html("span", "", label);
      item.prepend(html("i", `key-${look} color-${color}`));
      return item;
    });
    target.replaceChildren(...(title ? [html("strong", "", title)] : []), ...items);
  }

  function control(slider, id) {
    const row = html("div", "colas-control");
    const label = Object.assign(html("label", "", slider.label), { htmlFor: id });
    const input = Object.assign(html("input", ""), { id, type: "range", min: 0, max: slider.texts.length - 1 });
    input.value = slider.start;
    const value = html("span", "colas-value");
    row.append(label, input, value);
    return { row, input, value, texts: slider.texts };
  }

  function start(root, number) {
    const data = JSON.parse(root.querySelector("script").textContent);
    const controls = data.sliders.map((slider, i) => control(slider, `colas-slider-${number}-${i}`));
    // Room for the longest value keeps the tracks equal, and still while they move.
    const longest = Math.max(...data.sliders.flatMap((slider) => slider.texts.map((text) => text.length)));
    for (const { value } of controls) value.style.minWidth = `${longest}ch`;
    const readouts = html("div", "colas-readouts");
    readouts.setAttribute("aria-live", "polite");
    const height = data.panels.length > 1 ? 215 : 310;
    const panels = data.panels.map((axes) => ({
      axes,
      legend: html("div", "colas-legend"),
      chart: svg("svg", { role: "img", "aria-label": axes.alt, height }),
    }));
    const live = html("div", "colas-live");
    live.append(...controls.map((c) => c.row), readouts, ...panels.flatMap((p) => [p.legend, p.chart]));
    root.prepend(live);

    // The texts, which settle the explorer's height. They need no measuring, so they cost no layout.
    let described;
    function describe() {
      let index = 0;
      for (const { input, value, texts } of controls) {
        index = index * texts.length + input.valueAsNumber;
        value.textContent = texts[input.valueAsNumber];
        input.setAttribute("aria-valuetext", value.textContent);
      }
      const frame = data.frames[index];
      if (frame === described) return frame; // or a screen reader would say it all again
      described = frame;
      const kind = frame.panels.length ? "" : "colas-notice";
      readouts.replaceChildren(...data.pool[frame.readouts].map((text) => html("span", kind, text)));
      frame.panels.forEach(({ text }, i) => drawLegend(panels[i].legend, data.pool[text]));
      return frame;
    }

    // Drawing at the real width keeps the text legible on a phone.
    let width = 0;
    function redraw() {
      width = live.clientWidth;
      const frame = describe();
      panels.forEach(({ axes, chart }, i) => drawPanel(chart, axes, frame.panels[i], data, width || 600, height));
    }

    for (const { input } of controls) input.addEventListener("input", redraw);
    describe();
    // An observer reports as soon as it starts, so the first drawing waits until the screen is near.
    const resized = new ResizeObserver(() => live.clientWidth !== width && requestAnimationFrame(redraw));
    new IntersectionObserver(
      (entries) => (entries.at(-1).isIntersecting ? resized.observe(live) : resized.disconnect()),
      { rootMargin: "100% 0px" },
    ).observe(live);
  }

  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".colas-explorer").forEach(start));
})();
