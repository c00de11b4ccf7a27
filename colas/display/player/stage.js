// The lines, the servers and the customers of one lane.
function stage(lane, color, width) {
  const named = lane.lines[0] !== "", narrow = width < 480;
  const rows = Math.max(lane.servers, lane.lines.length);
  const row = rows > 1 ? 34 : 50, seat = rows > 1 ? 14.5 : 21;
  const leavers = lane.customers.some((c) => c.fate !== SERVED);
  const height = rows * row + (leavers ? 36 : 10), middle = (rows * row) / 2 + 5;
  const rowY = (k, of) => middle + (k - (of - 1) / 2) * row;
  const lineY = (k) => rowY(k, lane.lines.length), seatY = (k) => rowY(k, lane.servers);
  const seatX = width - (narrow ? 40 : 90), head = seatX - seat - (narrow ? 16 : 34);
  const room = head - (named ? 56 : narrow ? 26 : 60);
  const wanted = Math.min(lane.places ?? 16, 16);
  const step = Math.max(narrow ? 19 : 24, Math.min(rows > 1 ? 28 : 34, room / Math.max(wanted, 1)));
  const slots = Math.min(wanted, Math.floor(room / step + 1e-9)), tail = head - slots * step;
  const slotX = (k) => head - (k + 0.5) * step, half = Math.min(step / 2 + 2, row / 2 - 3);

  const view = svg("svg", { class: "stage", viewBox: `0 0 ${width} ${height}`, role: "img", style: `height: ${height}px` });
  const more = lane.lines.map((name, k) => {
    const y = lineY(k), closed = slots === lane.places;
    view.append(path(`M${named ? 52 : 0},${y}H${tail - 4}m-6,-4l6,4l-6,4`, "wire"));
    view.append(path(`M${tail},${y - half}H${head}v${2 * half}H${tail}${closed ? "Z" : ""}`, "room"));
    if (lane.places !== null)
      for (const i of range(slots)) view.append(path(`M${head - i * step},${y - half}v${2 * half}`, "wire"));
    if (named) view.append(words(0, y + 4, name, `name color-${k % 6}`));
    for (const s of lane.separate ? [k] : range(lane.servers)) {
      const x = seatX - seat, bend = (head + x) / 2;
      view.append(path(`M${head},${y}C${bend},${y} ${bend},${seatY(s)} ${x},${seatY(s)}`, "wire"));
    }
    return view.appendChild(words(tail + 3, y + 4, "", "more"));
  });
  const rings = range(lane.servers).map((s) => {
    const circle = { r: seat, transform: `translate(${seatX} ${seatY(s)}) rotate(-90)` };
    view.append(path(`M${seatX + seat},${seatY(s)}H${width - 2}m-6,-4l6,4l-6,4`, "wire"));
    view.append(svg("circle", { ...circle, class: "room" }));
    return view.appendChild(svg("circle", { ...circle, pathLength: 1 }));
  });

  const shade = (c) => `color-${(named ? c.line : color) % 6}`;
  const at = (x, y) => `translate(${x}px, ${y}px)`;
  function figure(c) {
    // The area is the service asked for, and each class has a shape as well as a colour.
    const most = Math.min(half, step / 2 + 1, seat - 3);
    const r = Math.max(3, Math.min(most, 0.6 * most * Math.sqrt(c.size))), a = 0.88 * r;
    const shapes = [
      `M${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`,
      `M${-a},${-a}H${a}V${a}H${-a}Z`,
      `M0,${-1.15 * r}L${1.15 * r},0L0,${1.15 * r}L${-1.15 * r},0Z`,
    ];
    return view.appendChild(path(shapes[named ? c.line % 3 : 0], `customer ${shade(c)}`));
  }

  function leave(c, node, glide) {
    if (!glide) return node.remove();
    const from = node.style.transform, y = lineY(c.line);
    let frames = [{ transform: from }, { transform: at(width, seatY(c.seat)), opacity: 0 }];
    node.setAttribute("class", `leaving ${c.fate === SERVED ? shade(c) : "refused"}`);
    if (c.fate !== SERVED) {
      const x = c.fate === LOST ? tail - 10 : (node.x ?? slotX(0));
      node.setAttribute("d", "M-6,-6L6,6M-6,6L6,-6");
      frames = [
        { transform: c.fate === LOST ? at(0, y) : at(x, y) }, { transform: at(x, y), offset: 0.2 },
        { transform: at(x, height - 12), opacity: 1, offset: 0.6 }, { transform: at(x, height - 12), opacity: 0 },
      ];
    }
    node.animate(frames, glide * (c.fate === SERVED ? 1.5 : 4)).onfinish = () => node.remove();
  }

  const nodes = new Map();
  let before = 0;
  // `glide` is how many milliseconds a move takes; `unseen` adds to the end of each line.
  function draw(t, glide, unseen) {
    view.style.setProperty("--glide", `${glide}ms`);
    const lengths = lane.lines.map((_, k) => unseen?.[k] ?? 0), placed = lane.lines.map(() => 0);
    for (const c of lane.customers) if (c.arrival <= t && t < c.called) lengths[c.line]++;
    const shown = lengths.map((n) => (n > slots ? slots - (n > 99 ? 3 : 2) : n));
    let busy = 0;
    for (const ring of rings) ring.setAttribute("class", "idle");
    for (const c of lane.customers) {
      if (t < c.arrival || c.departure <= t) {
        const fleeting = glide && before < c.arrival && c.departure <= t && c.fate !== SERVED;
        if (nodes.has(c) || fleeting) leave(c, nodes.get(c) ?? figure(c), glide);
        nodes.delete(c);
        continue;
      }
      const fresh = !nodes.has(c), serving = c.called <= t;
      if (fresh) nodes.set(c, figure(c));
      const node = nodes.get(c), place = serving ? -1 : placed[c.line]++;
      node.x = serving ? seatX : slotX(Math.min(place, slots - 1));
      node.style.transform = at(node.x, serving ? seatY(c.seat) : lineY(c.line));
      node.style.opacity = place < shown[c.line] || serving ? 1 : 0;
      node.classList.toggle("serving", serving);
      if (fresh && glide)
        node.animate([{ transform: at(0, lineY(c.line)), opacity: 0.3, offset: 0 }], { duration: glide, easing: "ease-out" });
      if (!serving) continue;
      busy++;
      rings[c.seat].setAttribute("class", `ring ${shade(c)}`);
      rings[c.seat].style.strokeDasharray = `${(t - c.called) / (c.departure - c.called)} 1`;
    }
    more.forEach((text, k) => write(text, lengths[k] > shown[k] ? `+${spaced(lengths[k] - shown[k])}` : ""));
    before = t;
    const state = `${spaced(lengths.reduce((a, b) => a + b))} en cola, ${busy} en servicio`;
    view.setAttribute("aria-label", state);
    write(count, state);
  }

  const count = html("span", "count");
  const title = html("strong", `color-${color}`, lane.title);
  return { node: html("div", "lane", html("div", "heading", title, count), view), draw };
}
