// The controls and the clock. The last speed leaps from look to look.
const SPEEDS = [["×1", 1], ["×3", 3], ["×10", 10], ["Largo plazo", 40]];
const LOOKS_A_SECOND = 6;

function news(lane, t) {
  const said = [[], [], []];
  for (const c of lane.customers) {
    if (c.departure === t && c.fate !== LOST)
      said[0].push(c.fate === SERVED ? `Sale el cliente ${c.number}.` : `El cliente ${c.number} se cansa y abandona.`);
    if (c.called === t && c.arrival < t && c.fate === SERVED) said[1].push(`Pasa el ${c.number}.`);
    const what = c.fate === LOST ? "se pierde: no cabe" : c.called > t || c.fate === GAVE_UP ? "espera" : "pasa sin esperar";
    if (c.arrival === t) said[2].push(`Llega el cliente ${c.number} y ${what}.`);
  }
  const text = said.flat().join(" ");
  return text && lane.title ? `${lane.title}: ${text}` : text;
}

function start(root) {
  const data = JSON.parse(root.querySelector("script[type='application/json']").textContent);
  const button = (text, onclick) => Object.assign(html("button", "", text), { type: "button", onclick });
  const play = button("Reproducir", () => run(!playing));
  const speed = html("select", "", ...SPEEDS.map(([text]) => new Option(text)));
  const sliders = data.sliders.map(({ label, texts, start }) => {
    const input = Object.assign(html("input", ""), { type: "range", min: 0, max: texts.length - 1, oninput: build });
    input.value = start;
    const value = html("b", "");
    value.ariaHidden = true;
    return { input, value, texts, node: html("label", "slider", html("span", "", label), input, value) };
  });
  const clock = html("span", "clock"), story = html("p", "story");
  story.setAttribute("aria-live", "polite");
  const panel = () => {
    const title = html("div", "title"), view = svg("svg", { role: "img", style: `height: ${HEIGHT}px` });
    return { title, view, node: html("div", "panel", title, view) };
  };
  const history = panel(), shares = panel(), stages = html("div", ""), meters = html("div", "meters");
  const live = html("div", "player",
    html("div", "buttons", play, button("Paso", step), button("Reiniciar", rewind), html("label", "", "Velocidad ", speed), clock),
    ...sliders.map((slider) => slider.node), stages, story,
    html("div", "panels", history.node, ...(data.scenes[0][0].shares ? [shares.node] : [])), meters);
  // Or JupyterLab would take the keys. It looks at the focused control before its ancestors.
  for (const control of live.querySelectorAll("button, select, input")) control.dataset.lmSuppressShortcuts = "true";
  root.prepend(live);

  // `time` runs smoothly; `t` is the instant on show.
  let time = 0, t = 0, playing = false, visible = true, request = 0, last = 0;
  let width = 0; // unknown until the screen is near: measuring would lay the whole page out
  let lanes, scenes, gauges;
  const end = data.looks.at(-1), fastest = SPEEDS.length - 1;

  function build() {
    let index = 0;
    for (const { input, value, texts } of sliders) {
      index = index * texts.length + input.valueAsNumber;
      value.textContent = texts[input.valueAsNumber];
      input.setAttribute("aria-valuetext", value.textContent);
    }
    lanes = data.scenes[index].map(unpack);
    scenes = lanes.map((lane, k) => stage(lane, k, width || 600));
    gauges = lanes.flatMap((lane) => lane.meters.map((meter) => gauge(lane, meter, reach(lanes, meter.measure))));
    stages.replaceChildren(...scenes.map((scene) => scene.node));
    meters.replaceChildren(...gauges.map((each) => each.node));
    draw(0);
    tell();
  }

  function draw(glide) {
    const look = data.looks.indexOf(t), far = t > data.opening, unit = data.unit && ` (${data.unit})`;
    const caption = ({ title, view }, text) => (write(title, text), view.setAttribute("aria-label", text));
    root.dataset.time = t * data.tick;
    scenes.forEach((scene, k) => scene.draw(t, far || calm.matches ? 0 : glide, lanes[k].unseen[look]));
    for (const each of gauges) each.draw(t);
    write(clock, `t = ${t ? figures(t * data.tick) : 0} ${data.unit}`);
    caption(history, far ? `${lanes[0].meters[0].label}, hasta t` : `Clientes dentro, N(t), frente a t${unit}`);
    caption(shares, "Fracción del tiempo con n clientes");
    if (!width) return;
    const [wide, other] = [history, shares].map(({ node }) => node.clientWidth || 300);
    (far ? approach : staircase)(history.view, wide, lanes, t, data);
    if (lanes[0].shares) histogram(shares.view, other - 12, lanes, t, data);
  }

  function tell() {
    let text = playing ? "" : lanes.map((lane) => news(lane, t)).join(" ").trim();
    if (t > data.opening) text = t === end ? "Fin de la simulación." : "Cámara rápida: cada imagen salta más tiempo.";
    if (!t && !playing) text = "Pulsa Reproducir, o avanza paso a paso.";
    if (!text && lanes[0].meters[0].limit !== null) text = "Las rayas marcan lo que dicen las fórmulas.";
    write(story, text);
  }

  function advance(now) {
    const seconds = Math.max(0, Math.min(0.25, (now - last) / 1000)), factor = SPEEDS[speed.selectedIndex][1];
    last = now;
    if (time < data.opening) time += seconds * factor * data.pace;
    else {
      speed.selectedIndex = fastest;
      time *= (data.looks[1] / data.looks[0]) ** (seconds * (calm.matches ? 2 : LOOKS_A_SECOND));
    }
    let next = Math.floor(time);
    if (time > data.opening) next = data.looks.findLast((look) => look <= time) ?? data.opening;
    else if (calm.matches) next = Math.max(t, ...lanes.map((lane) => lane.moments[momentAt(lane, time)]));
    if (next !== t) {
      t = next;
      draw(factor > 10 ? 0 : 320 / Math.sqrt(factor));
      tell();
    }
    if (t === end) run(false);
    else request = requestAnimationFrame(advance);
  }

  function wake() {
    cancelAnimationFrame(request);
    last = performance.now();
    if (playing && visible) request = requestAnimationFrame(advance);
  }

  function run(wanted) {
    if (wanted && t === end) rewind();
    playing = wanted;
    play.textContent = playing ? "Pausar" : "Reproducir";
    tell();
    wake();
  }

  function go(instant, glide) {
    time = t = instant;
    draw(glide);
    tell();
  }

  function step() {
    run(false);
    go(Math.min(...lanes.map((lane) => lane.moments.find((moment) => moment > t) ?? end)), 320);
    if (t > data.opening) speed.selectedIndex = fastest;
  }

  function rewind() {
    go(0, 0);
  }

  // Only the opening can be watched slowly.
  speed.onchange = () => {
    if (speed.selectedIndex === fastest) run(true);
    else if (time > data.opening) rewind();
  };
  build();
  const resized = new ResizeObserver(() => {
    if (live.clientWidth === width) return;
    width = live.clientWidth;
    requestAnimationFrame(build);
  });
  new IntersectionObserver(
    (entries) => (entries.at(-1).isIntersecting ? resized.observe(live) : resized.disconnect()),
    { rootMargin: "100% 0px" },
  ).observe(live);
  new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    wake();
  }).observe(live);
}

for (const root of document.querySelectorAll(".colas-animation")) if (!root.querySelector(".player")) start(root);
