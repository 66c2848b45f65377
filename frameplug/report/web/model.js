// The 3D model, coloured by stiffness or utilisation.

const SOFT_TO_WHOLE = [[0, "#7f0000"], [0.25, "#d7301f"], [0.5, "#f59a23"], [0.75, "#5fae8c"], [1, "#1f4e8c"]];
const IDLE_TO_SPENT = SOFT_TO_WHOLE.map(([at, colour]) => [1 - at, colour]).reverse();

// Its colours change fastest where most members' values lie, so that members that are all cracked still differ.
function colourScale(key, values) {
  const cmin = Math.floor(20 * least(values, 1)) / 20, cmax = Math.max(Math.ceil(20 * greatest(values, 0)) / 20, cmin + 0.05);
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  const place = (at) => (at % 1 && sorted.length ? 0.1 * at + (0.9 * (sorted[Math.floor(at * sorted.length)] - cmin)) / (cmax - cmin) : at);
  return { colorscale: (key === "en1992" ? IDLE_TO_SPENT : SOFT_TO_WHOLE).map(([at, colour]) => [place(at), colour]), cmin, cmax };
}

function colourAt({ colorscale, cmin, cmax }, value) {
  if (value === null) return "#b8bfc8";
  const at = (value - cmin) / (cmax - cmin), low = Math.max(0, colorscale.slice(0, -1).findLastIndex(([place]) => place <= at));
  const [[from, first], [to, second]] = colorscale.slice(low);
  return `color-mix(in srgb, ${first}, ${second} ${Math.round(100 * Math.min(1, Math.max(0, (at - from) / (to - from))))}%)`;
}

// A member's points with their movements: its nodes, and its stations where the result has them.
function movedLine(data, m) {
  const [start, end] = data.ends[m].map((node) => [data.nodes[node], data.moves[node]]), { cracked, cracks } = data.stations;
  const between = (cracked.ux ? stationsOf(data, m) : []).map((s) => [
    start[0].map((at, k) => at + ((end[0][k] - at) * cracks.x[s]) / data.lengths[m]), ["ux", "uy", "uz"].map((key) => cracked[key][s]),
  ]);
  return [start, ...between, end];
}

const onWall = (wall, [along, up]) => wall.origin.map((origin, k) => origin + along * wall.axes[0][k] + up * wall.axes[1][k]);

function shapeChoices(data) {
  // Peaks and envelopes belong to no one shape, and walls bring only their modes.
  const deflected = data.kind === "static" && data.names.length && !data.walls.length ? [{ name: "deflected", nodes: data.moves, walls: [] }] : [];
  const periods = data.tables.modes && rowsOf(data.tables.modes, "cracked").map((row) => row.period);
  const modes = data.modes.map((mode, i) => ({ name: `mode ${i + 1}, ${figure(periods[i])} s`, ...mode }));
  return [{ name: "undeformed", nodes: [], walls: [] }, ...deflected, ...modes];
}

// Browsers print a WebGL canvas blank, so a copy of it is laid behind for the printer.
function copyModelForPrint() {
  const live = byId("model").querySelector("canvas"), copy = byId("model-copy");
  if (!live) return;
  byId("model")._fullLayout.scene._scene?.glplot?.redraw();
  Object.assign(copy, { width: live.width, height: live.height });
  copy.style.width = `${live.clientWidth}px`;
  copy.getContext("2d").drawImage(live, 0, 0);
}

function drawModel(common, data, member) {
  const key = byId("colour").value, values = data.colours[key], shape = shapeChoices(data)[byId("shape").value];
  const walls = data.walls.map((wall) => wall.points.map((point) => onWall(wall, point)));
  const slabs = data.slabs.map((slab) => slab.points.map((point) => onSlab(data, slab, point)));
  const everything = data.nodes.concat(walls.flat(), slabs.flat()), shells = walls.length + slabs.length;
  // The vertical is always drawn as plotly's z.
  const order = data.up === "y" ? [2, 0, 1] : [0, 1, 2];
  const bounds = order.map((k) => everything.map((point) => point[k])).map((along) => [least(along), greatest(along)]);
  const size = greatest(bounds.map(([low, high]) => high - low));
  const curves = shape.name === "deflected" ? range(data.names.length).map((m) => movedLine(data, m)) : [];
  const scale = (0.06 * size) / (greatest(shape.nodes.concat(shape.walls.flat(), curves.flat().map(([, move]) => move)).flat().map(Math.abs), 0) || 1);
  const moved = (points, moves) => (moves?.length ? points.map((point, i) => point.map((at, k) => at + scale * moves[i][k])) : points);
  const xyz = (points) => Object.fromEntries(order.map((k, i) => ["xyz"[i], points.map((point) => point && point[k])]));
  const nodes = moved(data.nodes, shape.nodes), segment = (m) => [...(curves[m]?.map(([at, move]) => moved([at], [move])[0]) ?? data.ends[m].map((node) => nodes[node])), null];
  const middle = (points) => points[(points.length - 2) >> 1].map((at, k) => (at + points[(points.length - 1) >> 1][k]) / 2);
  const all = range(data.names.length), rated = all.filter((m) => values[m] !== null);
  const colours = colourScale(key, values);
  const lines = (members, line) => ({ type: "scatter3d", mode: "lines", hoverinfo: "skip", ...xyz(members.flatMap(segment)), line });
  const width = all.length > 3000 ? 2 : 7, title = byId("colour").selectedOptions[0].text;
  const bar = (text, y) => ({ title: { text, side: "right" }, thickness: 14, len: all.length && shells ? 0.45 : 0.7, y });

  const shell = ({ cells, name }, points, ratios, showscale) => {
    const corners = (a, b) => cells.flatMap((cell) => [cell[a], cell[b]]);
    return {
      type: "mesh3d", ...xyz(points), i: corners(0, 0), j: corners(1, 2), k: corners(2, 3),
      intensity: ratios.flatMap((ratio) => [ratio, ratio]), intensitymode: "cell", colorscale: THIN_TO_WHOLE, cmin: 0, cmax: 1,
      showscale, colorbar: bar(slabs.length ? "shell stiffness over gross" : "wall thickness over gross", all.length ? 0.25 : 0.5), flatshading: true,
      lighting: { ambient: 0.9, diffuse: 0.2 }, hoverinfo: "text", hovertext: label(name),
    };
  };

  const traces = [
    lines(all.filter((m) => values[m] === null), { color: "#b8bfc8", width }),
    lines(rated, { color: rated.flatMap((m) => segment(m).map(() => values[m])), width, ...colours, showscale: true, colorbar: bar(title, shells ? 0.75 : 0.5) }),
    {
      type: "scatter3d", mode: "markers", hoverinfo: "text", customdata: all,
      ...xyz(all.map((m) => middle(segment(m)))),
      text: all.map((m) => `${label(data.names[m])}<br>${title}: ${figure(values[m])}`),
      marker: { size: all.map((m) => (m === member ? 14 : width / 2)), color: INK, opacity: all.length > 3000 ? 0.15 : 0.5, line: { width: 0 } },
    },
    { type: "scatter3d", mode: "markers", hoverinfo: "skip", ...xyz(data.supports.map((node) => nodes[node])), marker: { size: 4, symbol: "square", color: INK } },
    ...data.walls.map((wall, w) => shell(wall, moved(walls[w], shape.walls[w]), wall.thickness_ratio, w === 0)),
    // A moved frame would show through its slabs, which are drawn where they stand.
    ...(shape.nodes.length ? [] : data.slabs).map((slab, s) => shell(slab, slabs[s], slab.elements.stiffness_ratio, s + walls.length === 0)),
  ].filter((trace) => trace.x.length);

  const padded = bounds.map(([low, high]) => [low - 0.07 * size, high + 0.07 * size]);
  const diagonal = Math.hypot(...padded.map(([low, high]) => high - low));
  const scene = {
    aspectmode: "manual", aspectratio: Object.fromEntries(padded.map(([low, high], i) => ["xyz"[i], (2.3 * (high - low)) / diagonal])),
    camera: { eye: { x: -1.5, y: -2.2, z: 1.25 }, center: { x: 0, y: 0, z: -0.15 } },
  };
  order.forEach((k, i) => {
    const nticks = Math.ceil((8 * (padded[i][1] - padded[i][0])) / size) + 1;
    scene[`${"xyz"[i]}axis`] = { title: { text: label(`${"XYZ"[k]} [${common.units.length}]`) }, range: padded[i], nticks, showspikes: false, zeroline: false };
  });
  return plot("model", traces, { scene, showlegend: false, uirevision: "kept", margin: { l: 0, r: 0, t: 0, b: 0 } });
}
