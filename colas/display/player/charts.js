// N(t), the running measures and the time in each state.
const HEIGHT = 150, TOP = 8, BOTTOM = HEIGHT - 22, LEFT = 42;

function marks(top, whole) {
  const power = 10 ** Math.floor(Math.log10(top / 4));
  const step = Math.max(whole ? 1 : 0, [1, 2, 5, 10].find((k) => top / (k * power) <= 4) * power);
  return range(Math.floor(top / step + 1e-9) + 1).map((i) => +(i * step).toPrecision(6));
}

// Draws the axes, and gives the height of a value.
function frame(view, width, top, whole, ticks) {
  const Y = (y) => +(BOTTOM - Math.min(y / top, 9) * (BOTTOM - TOP)).toFixed(1);
  view.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
  view.replaceChildren(
    ...marks(top, whole).flatMap((y) => [
      path(`M${LEFT},${Y(y)}H${width}`, y ? "grid" : "wire"),
      words(LEFT - 5, Y(y) + 4, y < 1e4 ? y : `${y / 1000}k`, "end"),
    ]),
    ...ticks.filter(([x, text]) => x < width - 4 * String(text).length).map(([x, text]) => words(x, HEIGHT - 5, text, "middle")),
  );
  return Y;
}

function staircase(view, width, lanes, t, data) {
  const span = data.opening / (width < 400 ? 4 : 3), from = Math.max(0, t - span);
  const X = (u) => +(LEFT + ((Math.max(u, from) - from) / span) * (width - LEFT - 6)).toFixed(1);
  const top = Math.max(3, ...lanes.flatMap((lane) => lane.counts.slice(0, -data.looks.length)));
  const step = marks(span * data.tick)[1], first = Math.ceil((from * data.tick) / step);
  const ticks = range(5).map((i) => +((first + i) * step).toPrecision(6)).map((u) => [X(u / data.tick), u]);
  const Y = frame(view, width, top, true, ticks);
  lanes.forEach((lane, k) => {
    const start = momentAt(lane, from), end = momentAt(lane, t);
    let d = `M${LEFT},${Y(lane.counts[start])}`;
    for (let i = start + 1; i <= end; i++) d += `H${X(lane.moments[i])}V${Y(lane.counts[i])}`;
    d += `H${X(t)}`;
    const shade = lane.lines[0] ? "" : `color-${k}`; // the sum of several classes is none of them
    view.append(path(`${d}V${BOTTOM}H${LEFT}Z`, `area ${shade}`), path(d, `curve ${shade}`));
    view.append(svg("circle", { cx: X(t), cy: Y(lane.counts[end]), r: 3.5, class: `bar ${shade}` }));
  });
}

// How far the meters of a measure reach: their limits stand at a good height.
function reach(lanes, measure) {
  const meters = lanes.flatMap((lane) => lane.meters).filter((meter) => meter.measure === measure);
  const limit = Math.max(...meters.map((meter) => meter.limit));
  return 1.6 * limit || Math.max(...meters.flatMap((meter) => meter.values)) || 1;
}

function approach(view, width, lanes, t, data) {
  const from = data.opening / 12, { measure } = lanes[0].meters[0];
  const X = (u) => +(LEFT + (Math.log(u / from) / Math.log(data.looks.at(-1) / from)) * (width - LEFT - 6)).toFixed(1);
  const first = Math.ceil(Math.log10(from * data.tick));
  const ticks = range(7).map((i) => +`1e${first + i}`).map((u) => [X(u / data.tick), u < 1 ? u : spaced(u)]);
  const Y = frame(view, width, reach(lanes, measure), false, ticks);
  for (const lane of lanes)
    for (const { values, limit, color } of lane.meters.filter((meter) => meter.measure === measure)) {
      const points = lane.moments.flatMap((u, i) => (u < from || u > t || values[i] === null ? [] : `${X(u)},${Y(values[i])}`));
      if (points.length) view.append(path(`M${points.join("L")}`, `curve color-${color % 6}`));
      if (limit !== null) view.append(path(`M${LEFT},${Y(limit)}H${width}`, "limit dashed"));
    }
}

function sharesAt(lane, t, data) {
  if (t > data.opening) return lane.shares[data.looks.indexOf(t)].map((share) => share / 1000);
  const shares = lane.shares[0].map(() => 0);
  for (let i = 0; lane.moments[i] < t; i++)
    if (lane.counts[i] < shares.length) shares[lane.counts[i]] += (Math.min(lane.moments[i + 1], t) - lane.moments[i]) / t;
  return shares;
}

function histogram(view, width, lanes, t, data) {
  const states = Math.max(...lanes.map((lane) => lane.shares[0].length)), step = (width - LEFT) / states;
  const shares = lanes.map((lane) => sharesAt(lane, t, data));
  const highest = Math.max(0.15, ...shares.flat(), ...lanes.flatMap((lane) => lane.pmf ?? []).map((p) => 1.5 * p));
  const ticks = range(states).filter((n) => step > 19 || n % 2 === 0).map((n) => [LEFT + (n + 0.5) * step, n]);
  const Y = frame(view, width + 12, Math.min(1, highest), false, ticks);
  lanes.forEach((lane, k) => {
    const now = lane.counts[momentAt(lane, t)], wide = (step - 3) / lanes.length;
    shares[k].forEach((share, n) => {
      const x = LEFT + n * step + 1.5 + k * wide, lit = n === now && t <= data.opening;
      const bar = path(`M${x},${BOTTOM}V${Y(share)}h${wide}V${BOTTOM}Z`, `share bar color-${k} ${lit ? "" : "pale"}`);
      bar.dataset.share = share;
      view.append(bar);
      if (lane.pmf) view.append(path(`M${x},${Y(lane.pmf[n])}h${wide}`, "limit"));
    });
  });
}

function gauge(lane, meter, top) {
  const bar = html("i", `color-${meter.color % 6}`), value = html("b", ""), track = html("span", "track", bar);
  if (meter.limit !== null) track.appendChild(html("u", "")).style.left = `${(100 * meter.limit) / top}%`;
  const label = html("span", "", meter.whose ? `${meter.label} · ${meter.whose}` : meter.label);
  return {
    node: html("div", "meter", label, track, value, html("span", "note", meter.note)),
    draw(t) {
      const now = meter.values[momentAt(lane, t)];
      write(value, figures(now));
      bar.style.width = `${Math.min(100, (100 * now) / top)}%`;
    },
  };
}
