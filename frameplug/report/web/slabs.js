// A slab's plan: its elements by one quantity, a face's cracks, and the beams and columns at its level.

const SLAB_FIELDS = {
  stiffness_ratio: ["stiffness over gross", "number"], uz: ["deflection", "length"],
  bottom_crack_width: ["bottom face: crack width", "section", "bottom"], top_crack_width: ["top face: crack width", "section", "top"],
  bottom_steel_stress: ["bottom face: steel stress", "stress", "bottom"], top_steel_stress: ["top face: steel stress", "stress", "top"],
  mx: ["moment mx", "moment_per_width"], my: ["moment my", "moment_per_width"], mxy: ["twisting moment mxy", "moment_per_width"],
  bottom_x: ["Wood and Armer: bottom x", "moment_per_width"], bottom_y: ["Wood and Armer: bottom y", "moment_per_width"],
  top_x: ["Wood and Armer: top x", "moment_per_width"], top_y: ["Wood and Armer: top y", "moment_per_width"],
};
const LITTLE_TO_MUCH = [...THICKNESS_COLOURS].reverse();
const EITHER_SIGN = ["#1f4e8c", "#4a7ebb", "#86aed6", "#bcd4ea", "#e6eef6", "#fff2e3", "#fdd0a2", "#fd8d3c", "#d94801", "#a63603"];

// The slab's own plan is (X, Y) where Z is up, and (X, Z) where Y is.
const onSlab = (data, slab, [x, y]) => (data.up === "y" ? [x, slab.level, y] : [x, y, slab.level]);
const inPlan = (data, point) => (data.up === "y" ? [point[0], point[2], point[1]] : point);

function slabScale(key, values) {
  const low = least(values), high = greatest(values), size = Math.max(-low, high) || 1;
  if (key === "stiffness_ratio") return [THICKNESS_COLOURS, 0, 1];
  if (low >= -0.02 * size) return [LITTLE_TO_MUCH, 0, size];
  return high <= 0.02 * size ? [THICKNESS_COLOURS, -size, 0] : [EITHER_SIGN, -size, size];
}

function drawSlab(common, data) {
  const slab = data.slabs[byId("slab").value], { units } = common, key = Object.keys(SLAB_FIELDS)[byId("slab-field").value];
  const [title, kind, face] = SLAB_FIELDS[key], values = slab.elements[key], [colours, low, high] = slabScale(key, values);
  const outlines = slab.cells.map((cell) => [...cell, cell[0]].map((point) => slab.points[point]));
  const middles = slab.cells.map((cell) => [0, 1].map((k) => [...new Set(cell)].reduce((sum, point) => sum + slab.points[point][k], 0) / new Set(cell).size));
  const band = (c) => Math.max(0, Math.min(colours.length - 1, Math.floor((colours.length * (values[c] - low)) / (high - low))));
  const cracks = (face ? slab.elements[`${face}_crack_angle`] : []).flatMap((angle, c) => {
    if (angle === null) return [];
    const turn = ((angle + slab.angle) * Math.PI) / 180, [x, y] = middles[c];
    const reach = 0.6 * least(outlines[c].map(([a, b]) => Math.hypot(a - x, b - y)));
    return [[-reach, reach].map((r) => [x + r * Math.cos(turn), y + r * Math.sin(turn)])];
  });
  const nodes = data.nodes.map((node) => inPlan(data, node)), near = 0.5 * least(slab.thickness) * common.section_unit;
  const level = (node) => Math.abs(nodes[node][2] - slab.level) < near;
  const posts = [...data.ends.filter(([a, b]) => level(a) !== level(b)).flat(), ...data.supports].filter(level).map((node) => nodes[node]);
  const walls = data.walls.map((wall) => wall.points.map((point) => inPlan(data, onWall(wall, point))).filter((point) => Math.abs(point[2] - slab.level) < near));
  const beams = data.ends.filter((ends) => ends.every(level)).map((ends) => ends.map((node) => nodes[node]));
  byId("slab-note").replaceChildren(
    `${slab.name} keeps ${figure(slab.stiffness_ratio)} of its stiffness, and ${Math.round(100 * slab.cracked_share)}% of it is cracked. `
    + `Its x bars are at ${figure(slab.angle)}° to X. `
    + (data.kind === "seismic" ? "Moments and deflections are the unsigned seismic peaks. " : "Sagging is positive. ") + "Punching shear is not checked. ",
    element("b", { className: "bad", textContent: slab.flags.length ? `Flagged: ${slab.flags.join(", ").replaceAll("_", " ")}.` : "" }),
  );
  const drawn = (polylines, name, line) => ({ ...planLines(polylines), mode: "lines", line, hoverinfo: "skip", name });
  const unit = units[kind] ? ` [${units[kind]}]` : "", names = data.up === "y" ? "XZ" : "XY";
  return plot("slab-plot", [
    ...colours.map((fillcolor, b) => ({
      ...drawn(outlines.filter((_, c) => band(c) === b), "", { color: "#fff", width: outlines.length > 4000 ? 0 : 0.4 }), fill: "toself", fillcolor, showlegend: false,
    })),
    {
      x: middles.map(([x]) => x), y: middles.map(([, y]) => y), mode: "markers", showlegend: false, hoverinfo: "text",
      text: values.map((value, c) => `element ${c + 1}: ${figure(value)} ${label(units[kind])}`),
      marker: { opacity: 0, color: values, colorscale: banded(colours), cmin: low, cmax: high, colorbar: { title: { text: label(title + unit), side: "right" }, thickness: 14 } },
    },
    drawn(cracks, `cracks in the ${face} face`, { color: INK, width: 1 }),
    drawn(beams, "beams", { color: SERIES[0], width: 2.5 }),
    drawn(walls.filter((wall) => wall.length), "walls", { color: INK, width: 5 }),
    { x: posts.map(([x]) => x), y: posts.map(([, y]) => y), mode: "markers", marker: { symbol: "square", size: 8, color: INK }, hoverinfo: "skip", name: "columns and supports" },
  ].filter((trace) => trace.x.length), {
    showlegend: true, hovermode: "closest",
    xaxis: axis(`${names[0]} [${units.length}]`, { zeroline: false, constrain: "domain" }), yaxis: axis(`${names[1]} [${units.length}]`, { scaleanchor: "x", zeroline: false }),
  });
}
