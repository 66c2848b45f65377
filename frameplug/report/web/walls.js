// A wall's elevation: its elements by their thickness, and its cracks.

const THICKNESS_COLOURS = ["#a63603", "#d94801", "#f16913", "#fd8d3c", "#fdae6b", "#fdc590", "#fdd9b4", "#fee6ce", "#fff2e3", "#dfe3e8"];
const banded = (colours) => colours.flatMap((colour, i, all) => [[i / all.length, colour], [(i + 1) / all.length, colour]]);
const THIN_TO_WHOLE = banded(THICKNESS_COLOURS);
const planLines = (polylines) => Object.fromEntries(["x", "y"].map((key, k) => [key, polylines.flatMap((line) => [...line.map((point) => point[k]), null])]));

function drawWall(common, data) {
  const wall = data.walls[byId("wall").value], { units } = common, bands = THICKNESS_COLOURS.length;
  const outlines = wall.cells.map((cell) => [...cell, cell[0]].map((point) => wall.points[point]));
  const band = (c) => Math.min(bands - 1, Math.floor(bands * wall.thickness_ratio[c]));
  const middle = (k) => outlines.map((outline) => outline.slice(1).reduce((sum, point) => sum + point[k], 0) / 4);
  byId("wall-note").textContent = `${wall.name} is ${figure(wall.thickness)} ${units.section} thick, and is modelled by ${wall.method}. `
    + `It keeps ${figure(wall.stiffness_ratio)} of its stiffness; the steel across its cracks reaches ${figure(wall.steel_stress)} ${units.stress}.`
    + (wall.method === "strips" ? " Each column of elements is a strip." : "");
  return plot("wall-plot", [
    ...THICKNESS_COLOURS.map((fillcolor, b) => ({
      ...planLines(outlines.filter((_, c) => band(c) === b)), mode: "lines", fill: "toself", fillcolor, line: { color: "#fff", width: 0.5 }, hoverinfo: "skip", showlegend: false,
    })),
    {
      x: middle(0), y: middle(1), mode: "markers", showlegend: false, hoverinfo: "text",
      text: wall.thickness_ratio.map((ratio) => `${figure(ratio * wall.thickness)} ${label(units.section)}: ${figure(ratio)} of gross`),
      marker: {
        opacity: 0, color: wall.thickness_ratio.map((ratio) => ratio * wall.thickness), colorscale: THIN_TO_WHOLE, cmin: 0, cmax: wall.thickness,
        colorbar: { title: { text: label(`equivalent thickness [${units.section}]`), side: "right" }, thickness: 14 },
      },
    },
    { ...planLines(wall.cracks), mode: "lines", line: { color: INK, width: 1.4 }, hoverinfo: "skip", name: "cracks" },
  ], {
    showlegend: true, hovermode: "closest",
    xaxis: axis(`along the wall [${units.length}]`, { zeroline: false, constrain: "domain" }), yaxis: axis(`level [${units.length}]`, { scaleanchor: "x", zeroline: false }),
  });
}
