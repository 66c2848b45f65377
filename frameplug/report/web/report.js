// Ties the report's controls to its drawings.

const TABLE_TITLES = {
  girders: "Distribution factors: each girder's greatest moment from traffic, over the whole deck's at the same cross line",
  modes: "Modes", storeys: "Storeys", walls: "Walls: forces at the base, and displacements of the top",
  slabs: "Slabs: stiffness, stresses, and Wood and Armer's greatest moments", panels: "Panels: deflection, and the same from the nearest bearing",
  members: "Members: stiffness ratios and greatest forces", reactions: "Reactions",
};

start(async () => {
  const common = await unpack("common");
  let data, member = -1;

  async function showMember(chosen) {
    member = chosen;
    const name = data.names[member], detailed = member >= 0 && stationsOf(data, member).length > 0;
    byId("member-body").hidden = !detailed;
    if (member < 0) return (byId("member-note").textContent = `There is no member “${byId("member").value}”.`);
    byId("member").value = name;
    const flags = data.flags[member].join(", ").replaceAll("_", " ");
    byId("member-note").replaceChildren(
      `${name} runs from ${data.end_names[member].join(" to ")}, ${figure(data.lengths[member])} ${common.units.length}, in section ${data.runs[member].section.join(", ")}. `,
      element("b", { className: "bad", textContent: flags && `Flagged: ${flags}. ` }),
      detailed ? "" : "Its stations are left out, to keep this file small. To see them, run: frameplug report FOLDER --member NAME",
    );
    if (!detailed) return null;
    drawStations(common, data, member);
    return Promise.all([drawDiagrams, drawCracks, drawSteps].map((draw) => draw(common, data, member)));
  }

  async function openMember(chosen) {
    await showMember(chosen);
    await drawModel(common, data, member);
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
    data = loaded;
    byId("case-status").textContent = data.converged ? "" : "NOT CONVERGED";
    showPart("member-part", data.names.length);
    showPart("wall-part", data.walls.length);
    showPart("slab-part", data.slabs.length);
    fill(byId("slab"), data.slabs.map(({ name }) => name), Math.min(Math.max(0, byId("slab").selectedIndex), data.slabs.length - 1));
    fill(byId("shape"), shapeChoices(data).map((shape) => shape.name));
    fill(byId("wall"), data.walls.map(({ name }) => name), wall < data.walls.length ? wall : 0);
    byId("member-names").replaceChildren(...data.names.slice(0, 3000).map((name) => new Option(name)));
    showTables();
    const interest = data.torque_changes.map((change, m) => (stationsOf(data, m).length ? (change + 1e-6) / data.colours.GJ_ratio[m] ** 2 : -1));
    member = data.names.includes(kept) ? data.names.indexOf(kept) : interest.indexOf(greatest(interest));
    await Promise.all([openMember(member), data.walls.length && drawWall(common, data), data.slabs.length && drawSlab(common, data), drawGirders(data), drawDrifts(common, data), drawConvergence(common, number)]);
    document.body.dataset.case = number;
  }

  byId("case").onchange = showCase;
  byId("colour").onchange = byId("shape").onchange = () => drawModel(common, data, member);
  byId("member").onchange = () => openMember(data.names.indexOf(byId("member").value.trim()));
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
