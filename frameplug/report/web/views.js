// Labelled plans and elevations, in SVG so that they print sharply.

const VIEW_WIDTH = 1050, VIEW_HEIGHT = 620, VIEW_MARGIN = 55, MOST_VIEWS = 120, LETTER = 6.2, MOST_STRIPS = 3, LABEL_ROOM = 65;

function svg(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

// A view is the plane at `at` along `normal`, seen with `across` to the right and `upward` up. With no `at`, it shows everything.
function viewChoices(common, data) {
  const up = data.up === "y" ? 1 : 2, [first, second] = [0, 1, 2].filter((k) => k !== up), unit = common.units.length;
  const corners = data.walls.flatMap((wall) => wall.points.map((point) => onWall(wall, point)));
  const floors = data.slabs.flatMap((slab) => slab.points.map((point) => onSlab(data, slab, point)));
  const all = data.nodes.concat(corners, floors), near = 1e-3 * greatest([0, 1, 2].map((k) => greatest(all.map((p) => p[k])) - least(all.map((p) => p[k]))));
  const planes = (normal, across, upward, title, more) => {
    const places = data.ends.map((ends) => ends.map((node) => data.nodes[node][normal])).filter(([a, b]) => Math.abs(a - b) < near).map(([a]) => a);
    const levels = [...places, ...more].sort((a, b) => a - b).filter((at, i, sorted) => !i || at - sorted[i - 1] > near).slice(0, MOST_VIEWS);
    const view = { normal, across, upward, near, all };
    return [...levels.map((at) => ({ ...view, at, name: `${title} at ${"XYZ"[normal]} = ${figure(at)} ${unit}` })), { ...view, name: `${title} of everything, along ${"XYZ"[normal]}` }];
  };
  const wallPlanes = (normal) => data.walls.filter((wall) => Math.abs(wall.axes[0][normal]) < 1e-6).map((wall) => wall.origin[normal]);
  return {
    plans: planes(up, first, second, "Plan", data.slabs.map((slab) => slab.level)),
    elevations: [...planes(second, first, up, "Elevation", wallPlanes(second)), ...planes(first, second, up, "Elevation", wallPlanes(first))],
  };
}

const inView = (view, point) => view.at === undefined || Math.abs(point[view.normal] - view.at) < view.near;

// Of the views that show a member, or else touch it, the first.
function viewOf(views, data, member) {
  const ends = (data.ends[member] ?? []).map((node) => data.nodes[node]), cut = (view) => view.at !== undefined;
  const found = [(view) => ends.every((end) => inView(view, end)), (view) => ends.some((end) => inView(view, end))]
    .map((shows) => views.findIndex((view) => cut(view) && shows(view)));
  return found.find((index) => index >= 0) ?? views.findIndex((view) => !cut(view));
}

// A long view whose members, `usual` in length, would be too short to label runs on in several strips.
function sheetFor(view, usual) {
  const bounds = [view.across, view.upward].map((k) => view.all.map((point) => point[k])).map((along) => [least(along), greatest(along)]);
  const [wide, tall] = bounds.map(([low, high]) => high - low);
  const scaleIn = (count) => Math.min((count * VIEW_WIDTH - 2 * VIEW_MARGIN) / (wide || tall / 10), (VIEW_HEIGHT - 2 * VIEW_MARGIN) / (tall || wide / 100));
  let strips = 1;
  while (strips < MOST_STRIPS && usual * scaleIn(strips) < LABEL_ROOM && scaleIn(strips + 1) * tall < VIEW_HEIGHT / 2) strips++;
  const scale = scaleIn(strips);
  const height = tall * scale + 2.6 * VIEW_MARGIN, left = (strips * VIEW_WIDTH - wide * scale) / 2;
  const sheet = svg("svg", { viewBox: `0 0 ${VIEW_WIDTH} ${height}`, class: "view" });
  const place = (point) => [left + (point[view.across] - bounds[0][0]) * scale, VIEW_MARGIN + (bounds[1][1] - point[view.upward]) * scale];
  const add = (tag, attributes, ...children) => sheet.appendChild(svg(tag, attributes, ...children));
  const line = (points, attributes) => add("polyline", { points: points.map(place).join(" "), fill: "none", ...attributes });
  const write = (words, [x, y], attributes = {}) => add("text", { x, y, ...attributes }, words);
  return { sheet, place, add, line, write, scale, height, bounds, strips };
}

// Along a line, on one side of it, if there is room.
function writeAlong({ place, write }, words, ends, side, attributes) {
  const [[x0, y0], [x1, y1]] = ends.map(place).sort((a, b) => (Math.abs(a[0] - b[0]) > 0.5 ? a[0] - b[0] : b[1] - a[1]));
  const size = Math.min(11, (11 * (Math.hypot(x1 - x0, y1 - y0) - 8)) / (LETTER * words.length));
  const middle = [(x0 + x1) / 2, (y0 + y1) / 2], turn = (180 * Math.atan2(y1 - y0, x1 - x0)) / Math.PI;
  if (size > 7) write(words, middle, { "font-size": size, dy: side > 0 ? -6 : 4 + size, transform: `rotate(${turn} ${middle})`, ...attributes });
}

function drawShells(pen, view, data) {
  for (const wall of data.walls) {
    const points = wall.points.map((point) => onWall(wall, point)), seen = points.filter((point) => inView(view, point));
    if (!seen.length) continue;
    const cells = wall.cells.map((cell) => cell.map((point) => points[point])).filter((cell) => cell.every((point) => inView(view, point)));
    for (const cell of cells) pen.line([...cell, cell[0]], { fill: "#dfe3e8", stroke: "#dfe3e8" });
    const order = seen.map((point) => point[view.across] + 1e3 * point[view.upward]), ends = [least(order), greatest(order)].map((end) => seen[order.indexOf(end)]);
    if (!cells.length || Math.abs(wall.axes[0][view.normal]) > 0.999 || view.normal === (data.up === "y" ? 1 : 2)) {
      pen.line(ends, { stroke: "#697380", "stroke-width": 8 });
      writeAlong(pen, `wall ${wall.name}`, ends, -1, { class: "shell" });
    } else pen.write(`wall ${wall.name}`, pen.place(ends[0].map((at, k) => at + 0.5 * (ends[1][k] - at))), { class: "shell", dy: -12 });
  }
  for (const slab of data.slabs) {
    const points = slab.points.map((point) => onSlab(data, slab, point));
    if (!points.every((point) => inView(view, point))) continue;
    const outline = slab.cells.map((cell) => `M${cell.map((point) => pen.place(points[point])).join("L")}Z`).join("");
    pen.add("path", { d: outline, fill: "#eef1f5", stroke: "#eef1f5" });
  }
}

function drawTraffic(pen, view, common, data) {
  const route = common.actions?.traffic[data.name];
  if (!route || view.normal !== 2) return;
  const beside = (offset) => route.path.map(([x, y], i) => {
    const [a, b] = [route.path[Math.max(i - 1, 0)], route.path[Math.min(i + 1, route.path.length - 1)]], length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    return [x - (offset * (b[1] - a[1])) / length, y + (offset * (b[0] - a[0])) / length, 0];
  });
  const named = [...route.lanes.map((offset, i) => [offset, `lane ${i + 1}`, "9 5"]), ...route.carriageway.map((offset) => [offset, "kerb", "none"])];
  for (const [offset, name, dash] of named) {
    pen.line(beside(offset), { stroke: SERIES[4], "stroke-dasharray": dash, class: "lane" });
    const [x, y] = pen.place(beside(offset)[0]);
    pen.write(name, [Math.max(x, 24), y], { fill: SERIES[4], dy: -3 });
  }
}

// The case's factored loads: each member's mean line load, and arrows for the point loads.
function drawLoads(pen, view, common, data, members) {
  const { units } = common, lines = new Map(), shells = new Map(), points = new Map();
  const sum = (table, key, force, factor) => table.set(key, force.map((value, k) => factor * value + (table.get(key)?.[k] ?? 0)));
  for (const [name, factor] of Object.entries(data.factors)) {
    const load = common.actions.loads[name];
    for (const [member, force] of Object.entries(load.members)) sum(lines, member, force, factor);
    for (const kind of ["wall", "slab"]) for (const [part, force] of Object.entries(load[`${kind}s`])) sum(shells, `${kind} ${part}`, force, factor);
    load.places.forEach((place, i) => sum(points, String(place), load.forces[i], factor));
  }
  const words = (force, over = 1) => force.map((value, k) => (Math.abs(value) > 1e-6 * Math.hypot(...force) ? `${k === 2 ? (value < 0 ? "↓" : "↑") : "XY"[k]}${Number(((k === 2 ? Math.abs(value) : value) / over).toPrecision(3))}` : "")).filter(Boolean).join(" ");
  for (const m of members) if (lines.has(data.names[m])) writeAlong(pen, words(lines.get(data.names[m]), data.lengths[m]), data.ends[m].map((node) => data.nodes[node]), -1, { class: "load" });
  for (const [key, force] of points) {
    const point = key.split(",").map(Number), [x, y] = pen.place(point), size = Math.hypot(force[view.across], force[view.upward]);
    if (!inView(view, point) || !words(force)) continue;
    const [dx, dy] = size ? [(-26 * force[view.across]) / size, (26 * force[view.upward]) / size] : [0, 0];
    pen.add("path", { d: `M${x + dx},${y + dy}L${x},${y}m-3,0a3,3 0 1 0 6,0a3,3 0 1 0 -6,0`, stroke: SERIES[2], fill: SERIES[2], "stroke-width": 1.5 });
    pen.write(`${words(force)} ${units.force}`, [x + dx, y + dy + (dy > 0 ? 12 : -16)], { class: "load" });
  }
  return [`Green: this case's loads, as each member's mean in ${units.line}.`, ...[...shells].slice(0, 12).map(([name, force]) => `On ${name}: ${words(force)} ${units.force}.`)];
}

function drawView(id, view, common, data, member) {
  const pen = sheetFor(view, [...data.lengths].sort((a, b) => a - b)[data.lengths.length >> 2]), key = byId("colour").value, values = data.colours[key], colours = colourScale(key, values), notes = [];
  const endsOf = (m) => data.ends[m].map((node) => data.nodes[node]), all = range(data.names.length);
  const members = all.filter((m) => endsOf(m).every((end) => inView(view, end))), plan = view.normal === (data.up === "y" ? 1 : 2);
  drawShells(pen, view, data);
  drawTraffic(pen, view, common, data);
  for (const m of members) {
    if (m === member) pen.line(endsOf(m), { stroke: INK, "stroke-width": 9 });
    pen.line(endsOf(m), { stroke: colourAt(colours, values[m]), "stroke-width": members.length > 800 ? 2 : 5, class: "member", "data-member": m }).append(svg("title", {}, `${data.names[m]}: ${figure(values[m])}`));
  }
  if (!plan && data.kind === "static") {
    const moves = members.map((m) => movedLine(data, m)), most = greatest(moves.flat().map(([, move]) => Math.hypot(move[view.across], move[view.upward])), 0);
    const times = Number((32 / pen.scale / most).toPrecision(1));
    for (const along of most ? moves : []) pen.line(along.map(([at, move]) => at.map((x, k) => x + times * move[k])), { stroke: INK, "stroke-dasharray": "4 3", class: "deflected" });
    if (most) notes.push(`Dashed: the cracked shape, ${figure(times)} times its size.`);
  }
  const tendons = Object.entries(common.actions?.tendons ?? {}).filter(([, points]) => plan ? members.length : points.every((point) => inView(view, point)));
  for (const [name, points] of tendons) pen.line(points, { stroke: "#d81b8c", "stroke-width": 1.5, class: "tendon" }).append(svg("title", {}, name));
  if (tendons.length) notes.push("Pink: tendons.");
  const crowded = view.at === undefined && new Set(data.nodes.map((node) => node[view.normal])).size > 1;
  for (const m of crowded ? [] : members) writeAlong(pen, data.names[m], endsOf(m), 1, { class: "name" });
  if (common.actions && !crowded) notes.push(...drawLoads(pen, view, common, data, members));
  for (const node of new Set(all.flatMap((m) => (members.includes(m) || !plan ? [] : data.ends[m])).filter((node) => inView(view, data.nodes[node])))) {
    const [x, y] = pen.place(data.nodes[node]);
    pen.add("rect", { x: x - 4, y: y - 4, width: 8, height: 8, fill: INK });
  }
  data.supports.forEach((node, i) => {
    if (!inView(view, data.nodes[node])) return;
    const [x, y] = pen.place(data.nodes[node]), name = data.support_names[i], held = common.actions?.held[name] ?? "";
    pen.add("path", { d: `M${x},${y}l-8,13h16Z`, fill: held.split(" ").length === 6 ? INK : "#fff", stroke: INK, class: "support" }).append(svg("title", {}, `${name}: ${held}`));
    if (!crowded) pen.write(name, [x, y + 25], { class: "node" });
  });
  const [[x0, x1], [y0, y1]] = pen.bounds, axis = (k, low, high) => `${"XYZ"[k]} from ${figure(low)} to ${figure(high)} ${common.units.length}`;
  pen.write(`→ ${axis(view.across, x0, x1)};   ↑ ${axis(view.upward, y0, y1)}`, [10, pen.height - 10], { class: "node", style: "text-anchor: start" });
  range(40).forEach((i) => pen.add("rect", { x: 760 + 6 * i, y: pen.height - 20, width: 6.5, height: 11, fill: colourAt(colours, colours.cmin + ((colours.cmax - colours.cmin) * i) / 39) }));
  pen.write(`${byId("colour").selectedOptions[0].text}  ${figure(colours.cmin)}`, [754, pen.height - 10], { style: "text-anchor: end" });
  pen.write(figure(colours.cmax), [1006, pen.height - 10], { style: "text-anchor: start" });
  const strips = range(pen.strips).map((n) => (n ? pen.sheet.cloneNode(true) : pen.sheet));
  strips.forEach((strip, n) => strip.setAttribute("viewBox", `${n * VIEW_WIDTH} 0 ${VIEW_WIDTH} ${pen.height}`));
  if (pen.strips > 1) notes.unshift(`It runs on in ${pen.strips} strips.`);
  byId(id).replaceChildren(...strips, element("p", { className: "note", textContent: ["Triangles are supports, filled if fixed. The open member is outlined.", ...notes].join(" ") }));
}
