// Ties the report's controls to its drawings.

const TABLE_TITLES = {
  girders: "Girders: greatest effects of traffic", shares: "Distribution factors: over the whole deck's effect at the same cross line, and in lanes a girder",
  ratings: "Rating factors: (resistance − permanent) / traffic",
  modes: "Modes", masses: "Storeys: seismic mass, as a weight", storeys: "Storeys: drift and shear", walls: "Walls: forces at the base, stiffness and stresses",
  wall_sway: "Walls: displacements of the top, and shares of the base shear",
  wall_modifiers: "Walls: factors on gross stiffness", spans: "Spans: greatest deflection, and the same from the line between the supports",
  slabs: "Slabs: stiffness, stresses, and Wood and Armer's greatest moments", panels: "Panels: deflection, and the same from the nearest bearing",
  members: "Members: stiffness ratios and greatest forces", reactions: "Reactions",
};

start(async () => {
  const common = await unpack("common");
  const VIEWS = ["plan", "elevation"];
  let data, views, member = -1, picked = false;

  async function showMember(chosen) {
    member = chosen;
    const name = data.names[member], detailed = member >= 0 && stationsOf(data, member).length > 0;
    byId("member-body").hidden = !detailed;
    if (member < 0) return (byId("member-note").textContent = `There is no member “${byId("member").value}”.`);
    byId("member").value = name;
    const flags = data.flags[member].join(", ").replaceAll("_", " ");
    byId("member-note").replaceChildren(
      name === data.governing && data.colours.en1992[member] ? "This member has the case's greatest utilisation. " : "",
      `${name} runs from ${data.end_names[member].join(" to ")}, ${figure(data.lengths[member])} ${common.units.length}, in section ${data.runs[member].section.join(", ")}. `,
      element("b", { className: "bad", textContent: flags && `Flagged: ${flags}. ` }),
      detailed ? "" : "Its stations are left out, to keep this file small. To see them, run: frameplug report FOLDER --member NAME",
    );
    if (!detailed) return null;
    drawStations(common, data, member);
    drawStrength(common, data, member);
    drawPrestress(common, data, name);
    return Promise.all([drawDiagrams, drawCracks, drawSteps].map((draw) => draw(common, data, member)));
  }

  async function openMember(chosen) {
    await showMember(chosen);
    for (const kind of VIEWS) fill(byId(`${kind}-choice`), views[`${kind}s`].map(({ name }) => name), viewOf(views[`${kind}s`], data, member));
    await drawModels();
  }

  function drawModels() {
    for (const kind of VIEWS) drawView(kind, views[`${kind}s`][byId(`${kind}-choice`).value], common, data, member);
    return drawModel(common, data, member);
  }

  function showTables() {
    const open = (row) => openMember(row).then(() => byId("member-part").scrollIntoView());
    byId("tables").replaceChildren(...Object.entries(TABLE_TITLES).filter(([key]) => data.tables[key]).map(([key, title]) => element(
      "div", { id: `table-${key}`, className: "together" }, element("h3", { textContent: title }), sortableTable(data.tables[key], key === "members" ? open : null),
    )));
  }

  function showPart(id, present) {
    byId(id).hidden = document.querySelector(`nav a[href="#${id}"]`).hidden = !present;
  }

  async function showCase() {
    const number = Number(byId("case").value), kept = data?.names[member], wall = Math.max(0, byId("wall").selectedIndex);
    const loaded = await unpack(`case-${number}`);
    if (number !== Number(byId("case").value)) return; // another was chosen meanwhile
    data = { ...loaded, zoned: common.zoned };
    views = viewChoices(common, data);
    byId("case-status").textContent = data.converged ? "" : "NOT CONVERGED";
    showPart("member-part", data.names.length);
    showPart("wall-part", data.walls.length);
    showPart("slab-part", data.slabs.length);
    fill(byId("slab"), data.slabs.map(({ name }) => name), Math.min(Math.max(0, byId("slab").selectedIndex), data.slabs.length - 1));
    fill(byId("shape"), shapeChoices(data).map((shape) => shape.name));
    fill(byId("wall"), data.walls.map(({ name }) => name), wall < data.walls.length ? wall : 0);
    byId("member-names").replaceChildren(...data.names.slice(0, 3000).map((name) => new Option(name)));
    showTables();
    member = data.names.indexOf(picked && data.names.includes(kept) ? kept : data.governing);
    await Promise.all([openMember(member), data.walls.length && drawWall(common, data), data.slabs.length && drawSlab(common, data), drawGirders(data), drawDrifts(common, data), drawConvergence(common, number)]);
    document.body.dataset.case = number;
  }

  byId("case").onchange = showCase;
  for (const id of ["colour", "shape", "plan-choice", "elevation-choice"]) byId(id).onchange = drawModels;
  byId("member").onchange = () => (picked = true, openMember(data.names.indexOf(byId("member").value.trim())));
  byId("view-part").onclick = ({ target }) => target.dataset.member && (picked = true, openMember(Number(target.dataset.member)));
  byId("forces").onchange = () => showMember(member);
  byId("station").onchange = () => drawSteps(common, data, member);
  byId("wall").onchange = () => drawWall(common, data);
  fill(byId("slab-field"), Object.values(SLAB_FIELDS).map(([title]) => title));
  byId("slab").onchange = byId("slab-field").onchange = () => drawSlab(common, data);
  addEventListener("beforeprint", () => {
    document.querySelectorAll("details").forEach((details) => (details.open = true));
    for (const _ of range(2)) document.querySelectorAll(".more").forEach((button) => button.click()); // up to 400 rows
    copyModelForPrint();
  });
  byId("case").value = common.opening;
  await showCase();
  // Plotly fires this again at each redraw while the button is down, so the model is not redrawn from it.
  byId("model").on("plotly_click", ({ points: [{ customdata }] }) => customdata === undefined || customdata === member || showMember(customdata));
});
