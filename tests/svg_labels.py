"""A script that lists the labels of an element's drawings that a phone could not read."""

ILLEGIBLE = """root => [...root.querySelectorAll("svg[role=img]")].flatMap(chart => {
  const edge = chart.getBoundingClientRect(), scale = chart.getScreenCTM().a, slack = 2;
  const labels = [...chart.querySelectorAll("text")].filter(label => label.textContent);
  const boxes = labels.map(label => label.getBoundingClientRect());
  const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]);
  const both = (a, b) => [shared(a, b, "left", "right"), shared(a, b, "top", "bottom")];
  return labels.flatMap((label, i) => {
    const box = boxes[i], [wide, tall] = both(box, edge);
    const faults = {
      small: parseFloat(getComputedStyle(label).fontSize) * scale < 11,
      cut: wide < box.width - slack || tall < box.height - slack,
      overlapping: boxes.slice(0, i).some(other => Math.min(...both(box, other)) > slack),
    };
    return Object.keys(faults).filter(k => faults[k]).map(k => `${k}: ${label.textContent}`);
  });
})"""
