// Elevations and plans of members, with their cracks.

const crackDensity = (common, onset) => Math.min(1, Math.max(0, (onset - 1) / (common.full_density - 1)));

// The concrete section at a station; undefined where the member is elastic.
function sectionAt(common, data, m, s) {
  const middle = (data.stations.stiffness.from[s] + data.stations.stiffness.to[s]) / 2, runs = data.runs[m];
  const name = runs.section[Math.max(0, runs.from.findLastIndex((from) => from <= middle))];
  return common.sections.find((section) => section.name === name && section.duration === data.duration);
}

// `faces` are the lower and the upper one in the view; `size` is the section's key for the distance between them.
function drawCrackView(id, common, data, member, faces, size, title) {
  const run = straightRun(data, member), { cracks, stiffness } = data.stations;
  const concrete = { x: [], y: [] }, flexural = { x: [], y: [], text: [] }, spiral = { x: [], y: [] };
  const add = (trace, x, y) => (trace.x.push(...x, null), trace.y.push(...y, null));
  const unit = label(common.units.section);
  let phase = 0.5, turns = 0.5, deepest = 0;
  for (const { m, start } of run) {
    for (const s of stationsOf(data, m)) {
      const depth = sectionAt(common, data, m, s)?.found[size];
      if (!depth) continue;
      const from = start + stiffness.from[s], to = start + stiffness.to[s], slope = depth * common.section_unit;
      // Where `rate` cracks a unit length fall on this stretch, carrying on from the last one.
      const places = (begun, rate) => range(Math.floor(begun + (to - from) * rate)).map((n) => from + (n + 1 - begun) / rate);
      deepest = Math.max(deepest, depth);
      add(concrete, [from, to, to, from], [-depth, -depth, 0, 0]);
      if (faces.includes(cracks.face[s])) {
        const rate = (crackDensity(common, cracks.moment_over_onset[s]) || 1) / (cracks.crack_spacing[s] * common.section_unit);
        const height = cracks.crack_height[s], ends = cracks.face[s] === faces[0] ? [-depth, height - depth] : [0, -height];
        const text = `height ${figure(height)}, spacing ${figure(cracks.crack_spacing[s])}, width ${figure(cracks.crack_width[s])} ${unit}`;
        for (const x of places(phase, rate)) add(flexural, [x, x], ends), flexural.text.push(text, text, "");
        phase = (phase + (to - from) * rate) % 1;
      }
      if (cracks.torque_over_onset[s] > 1) {
        for (const x of places(turns, 2 / slope)) add(spiral, [x - slope / 2, x + slope / 2], [-depth, 0]);
        turns = (turns + ((to - from) * 2) / slope) % 1;
      }
    }
  }
  byId(id).hidden = !deepest || (size === "width" && !flexural.x.length);
  if (byId(id).hidden) return null;
  return plot(id, [
    { ...concrete, mode: "none", fill: "toself", fillcolor: "#dfe3e8", hoverinfo: "skip", showlegend: false },
    { ...spiral, mode: "lines", line: { color: SERIES[0], width: 1, dash: "dot" }, hoverinfo: "skip", name: "spiral cracks (schematic)" },
    { ...flexural, mode: "lines", line: { color: CRACKED, width: 1.5 }, hoverinfo: "text", name: "flexural cracks" },
  ], {
    xaxis: runAxis(common, data, run), showlegend: true, shapes: highlight(data, run, member), hovermode: "closest",
    yaxis: axis(`${title} [${common.units.section}]`, { range: [-1.1 * deepest, 0.1 * deepest], showgrid: false, zeroline: false }),
    annotations: flexural.x.length + spiral.x.length ? [] : [{ text: "no cracks in this view", showarrow: false, xref: "paper", yref: "paper", x: 0.5, y: 0.5 }],
  });
}

const drawCracks = (common, data, member) => Promise.all([
  drawCrackView("cracks", common, data, member, ["bottom", "top"], "depth", "from the top face"),
  drawCrackView("side-cracks", common, data, member, ["right", "left"], "width", "in plan, from the left face"),
]);

function drawOutline(common, found, tendon) {
  byId("outline").hidden = !found;
  if (!found) return null;
  const rings = found.outline.map((ring, i) => ({
    x: [...ring, ring[0]].map(([y]) => y), y: [...ring, ring[0]].map(([, z]) => z), mode: "lines", fill: "toself",
    fillcolor: i ? "#fff" : "#dfe3e8", line: { color: INK, width: 1 }, hoverinfo: "skip",
  }));
  const shapes = found.bars.map(([y, z, d]) => ({ type: "circle", x0: y - d / 2, x1: y + d / 2, y0: z - d / 2, y1: z + d / 2, fillcolor: INK, line: { color: INK, width: 1 } }));
  if (tendon) {
    const z = least(found.outline[0].map(([, level]) => level)) + tendon.height, r = Math.sqrt(tendon.area / Math.PI);
    shapes.push({ type: "circle", x0: -r, x1: r, y0: z - r, y1: z + r, fillcolor: "#d81b8c", line: { width: 0 } });
  }
  return plot("outline", rings, {
    shapes, showlegend: false, margin: { l: 50, r: 5, t: 10, b: 40 },
    xaxis: axis(`y [${common.units.section}]`, { zeroline: false }), yaxis: axis(`z [${common.units.section}]`, { scaleanchor: "x", zeroline: false }),
  });
}
