// One station's stiffness, worked out again from the printed figures so that a checker can follow it.

const crackedShare = (onset) => 1 - 1 / Math.max(onset, 1) ** 2;

const prestressAt = (data, member, s) => {
  const found = data.stations.prestress?.[data.names[member]];
  return found && Object.fromEntries(Object.entries(found).map(([key, column]) => [key, column[s - data.stations.first[member]]]));
};

// Rows of what, how, value and unit. A row with one item is a heading.
function stepsAt(common, data, found, member, s) {
  const { units, settings } = common, f = figure;
  const at = (columns) => Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, column[s]]));
  const crack = at(data.stations.cracks), used = at(data.stations.stiffness), forces = at(data.stations.cracked);
  const face = found[{ bottom: "sagging", top: "hogging" }[crack.face] ?? ((forces.My ?? forces.My_max + forces.My_min) < 0 ? "hogging" : "sagging")];
  const onset = crack.stretch_moment_over_onset ?? crack.moment_over_onset, torsional = crack.stretch_torque_over_onset ?? crack.torque_over_onset, seismic = data.duration === "seismic", rho = crackDensity(common, onset);
  const rounded = seismic && "slip_length" in used, stretch = used.to - used.from, slip = 1 + (used.slip_length ?? 0) / stretch;
  const zeta = rounded ? rho ** 2 * (3 - 2 * rho) : seismic ? rho : crackedShare(onset), stateI = crack.EIy_I_ratio ?? found.uncracked_EIy_ratio, stateII = crack.EIy_II_ratio ?? stateI;
  const whole = found.uncracked_GJ_ratio, cracked = crack.GJcrc_ratio ?? whole, closed = 1 / (rho / cracked + (1 - rho) / whole);
  const twisted = crackedShare(torsional), spiral = Math.min(closed, Math.max(found.spiral_GJ_ratio, 0.001));
  const EIy = 1 / (zeta / stateII + (1 - zeta) / stateI), GJ = settings.gj_factor ?? 1 / ((1 - twisted) / closed + twisted / spiral);
  const ifCracked = (...rows) => (crack.crack_height > 0 ? rows : []);
  const agrees = (byHand, ratio) => Math.abs(ratio / byHand - 1) < 0.01 + 2 * settings.tolerance;
  // Where the worst moment alone does not give the stiffness: the cause, and the factor that it makes.
  const cause = (name, byHand, ratio) => (agrees(byHand, ratio) ? [] : [[`factor on ${name}`, !data.converged ? "the loop did NOT CONVERGE"
    : data.script ? "a script's element carries one value for all its stations"
      : name === "EIy" && data.zoned.includes(data.names[member]) ? "the member's inclined cracks, by a plane-stress model of their zone"
        : seismic && !rounded ? "bar slip, which this result does not list"
          : data.kind === "seismic" ? "each pairing of gravity ± N, My and Mz has its own ζ and State II, and the softest counts; a member in a wall cracks a quarter as fast"
            : data.kind === "moving" ? "each extreme of the traffic has its own ζ and State II, and the softest counts"
              : "cracks do not heal: it keeps the softness of an earlier case, or of the other face", ratio / byHand]]);
  const inSolve = (name, ratio) => [`${name} / gross in the last solve`, "", ratio];
  const slipping = slip > 1.0001 ? [
    ["bar slip ls", `ρ·σs·d / (8u), u = 0.8·√fck in MPa; σs is that of the cracking forces, at most fyk; d = ${f(greatest(found.bars.map((bar) => bar[2])))} ${units.section}`, used.slip_length, units.length],
    ["EIy / gross with slip", `${f(EIy)} / (1 + ls / ${f(stretch)}): this short stretch carries all of the joint's turn`, EIy / slip],
  ] : [];
  const force = (key, unit) => (data.kind === "moving" ? [key, "least and greatest", `${f(forces[`${key}_min`])} to ${f(forces[`${key}_max`])}`, unit]
    : data.kind === "seismic" ? [key, "gravity ± peak", `${f(data.stations.gravity[key][s])} ± ${f(forces[key])}`, unit]
      : [key, "", forces[key], unit]);
  const tendon = prestressAt(data, member, s), squeeze = tendon && (tendon.P - (forces.N ?? forces.N_max));
  const onSection = tendon ? [
    ["On the section, with the tendons"],
    ["P", `Ap = ${f(tendon.area)} ${units.area}, ${f(tendon.height)} ${units.section} above the soffit`, tendon.P, units.force],
    ["N − P", "", -squeeze, units.force],
    ["M − P·e", `−P·e = ${f(tendon.primary)}. This is the M of the steps below`, data.kind === "static" ? forces.My + tendon.primary : `My + ${f(tendon.primary)}`, units.moment],
    ...(data.kind === "static" && crack.moment_over_onset > 0 ? [["Mcr under N − P", "(fct + the compression at that face)·W, in State I", Math.abs(forces.My + tendon.primary) / crack.moment_over_onset / Math.sqrt(found.beta), units.moment]] : []),
  ] : [];
  const methodSteps = Object.entries(face.methods[face.method]).filter(([key]) => key !== "in_range").map(([key, value]) => `${key.replace("GJ_ratio", "GJcrc / gross")} = ${f(value)}`);

  return [
    ["Forces in the cracked analysis"],
    force("N", units.force), force("My", units.moment), force("Mz", units.moment), force("T", units.moment),
    ...onSection,
    ["Does it crack? (EN 1992-1-1, 7.4.3)"],
    ["Mcr with no axial force", `State I section, fct = ${f(found.fct)} ${units.stress}`, face.cracking_moment, units.moment],
    ["m = M / (√β·Mcr)", `β = ${found.beta}; with N, Mz${crack.EIy_I_ratio ? ", any tendons" : ""} and the worst earlier load${data.kind === "seismic" ? ", under the spectrum that cracks it, up to first yield" : ""}`, crack.moment_over_onset],
    ["m of its stretch", `the one value that gives all ${f(stretch)} ${units.length} of it their mean ζ`, onset],
    ...ifCracked(
      ["Cracks, in State II (7.3.4)"],
      ["crack height h − x", `from the ${crack.face} face; sagging or hogging alone gives ${f(face.crack_height)}`, crack.crack_height, units.section],
      ["steel stress", `fyk = ${f(found.fyk)} ${units.stress}`, crack.steel_stress, units.stress],
      ["crack spacing l", "sr,max / 1.7, or as surveyed", crack.crack_spacing, units.section],
      ["crack width", "sr,max·(εsm − εcm)", crack.crack_width, units.section],
    ),
    ["Bending stiffness"],
    ["gross EIy", "concrete alone, short term", found.gross_EIy, units.rigidity],
    ["State I / gross", "with the bars, and any creep", stateI],
    ...ifCracked(["State II / gross", `M / κ; with no axial force it is ${f(face.EI_ratio)}`, stateII]),
    ["ζ", seismic ? `${rounded ? "ρ²·(3 − 2ρ), with ρ = " : ""}(m − 1) / ${f(common.full_density - 1)}, within 0 and 1: no tension stiffening` : "1 − 1/m², and 0 below m = 1", zeta],
    ["EIy / gross", `1 / (${f(zeta)} / ${f(stateII)} + ${f(1 - zeta)} / ${f(stateI)})`, EIy],
    ...slipping, ...cause("EIy", EIy / slip, used.EIy / found.gross_EIy), inSolve("EIy", used.EIy / found.gross_EIy),
    ["Torsional stiffness"],
    ["gross GJ", "Saint-Venant's J, short term", found.gross_GJ, units.rigidity],
    ...ifCracked(
      ["GJcrc / gross", `method ${face.method}, dowel law ${settings.dowel_law}. With no axial force and a small torque: ${methodSteps.join(", ")}`, cracked],
      ["greatest dowel force", "", crack.dowel_force, units.force],
    ),
    ["crack density ρ", `(m − 1) / ${f(common.full_density - 1)}, within 0 and 1`, rho],
    ["GJ / gross with flexural cracks", `1 / (${f(rho)} / ${f(cracked)} + ${f(1 - rho)} / ${f(whole)})`, closed],
    ["t = T / (√β·Tcr)", `Tcr = 2·Ak·tef·fct = ${f(found.cracking_torque)} ${units.moment}${tendon ? `, times √(1 + σcp/fct) = ${f(Math.sqrt(1 + Math.max(squeeze, 0) * common.force_per_area / found.A / found.fct))}` : ""}; with the worst earlier load`, torsional],
    ["ζt", "1 − 1/t², and 0 below t = 1", twisted],
    ["GJ / gross", settings.gj_factor ? "the fixed gj_factor" : `1 / (${f(1 - twisted)} / ${f(closed)} + ${f(twisted)} / ${f(spiral)}), the last from the truss`, GJ],
    ...cause("GJ", GJ, used.GJ / found.gross_GJ), inSolve("GJ", used.GJ / found.gross_GJ),
  ];
}

function stepTable(steps) {
  let number = 0;
  return element("table", { className: "steps" }, ...steps.map(([what, how, value, unit]) => element(
    "tr", {}, ...(how === undefined
      ? [element("th", { className: "text", colSpan: 4, textContent: `${++number}. ${what}` })]
      : [what, how, figure(value), unit ?? ""].map((textContent, i) => element("td", { className: ["text", "text note", "value", "text"][i], textContent }))),
  )));
}

function drawSteps(common, data, member) {
  const s = stationsOf(data, member)[byId("station").value], section = sectionAt(common, data, member, s);
  byId("steps").replaceChildren(stepTable(section ? stepsAt(common, data, section.found, member, s) : [["This section is elastic, and never cracks."]]));
  return drawOutline(common, section?.found, prestressAt(data, member, s));
}

function drawStations(common, data, member) {
  const { units } = common, { cracks, stiffness, cracked } = data.stations, at = stationsOf(data, member);
  const column = (heading, values, unit) => [unit ? `${heading} [${unit}]` : heading, at.map((s) => values[s])];
  const forces = data.kind === "moving" ? [["My_max", "moment"], ["My_max_at", "length"], ["My_min", "moment"], ["My_min_at", "length"]] : [["My", "moment"], ["Mz", "moment"], ["T", "moment"]];
  byId("stations").replaceChildren(sortableTable([
    column("x", cracks.x, units.length), [`stretch [${units.length}]`, at.map((s) => stiffness.to[s] - stiffness.from[s])], column("state", cracks.state),
    ...forces.map(([key, kind]) => column(key, cracked[key], units[kind])),
    ...["EIy", "EIz", "GJ"].map((key) => column(key, stiffness[key], units.rigidity)),
  ], null, 200));
  const ratio = (key) => figure(data.colours[`${key}_ratio`][member]);
  byId("member-factors").textContent = `By equal work, EI = Σ(M²·stretch) / Σ(M²·stretch / EI) and GJ = Σ stretch / Σ(stretch / GJ). `
    + (prestressAt(data, member, at[0]) ? "M is My plus the primary moment of the next table. " : "")
    + `Over gross: GJ ${ratio("GJ")}, EIy ${ratio("EIy")}, EIz ${ratio("EIz")}.`;
  const severity = at.map((s) => Math.max(cracks.moment_over_onset[s], cracks.torque_over_onset[s]));
  fill(byId("station"), at.map((s) => `x = ${figure(cracks.x[s])} ${units.length}, ${cracks.state[s]}`), severity.indexOf(greatest(severity)));
}

function drawPrestress(common, data, name) {
  const found = data.stations.prestress?.[name], { units } = common;
  byId("prestress-part").hidden = !found;
  if (!found) return;
  const columns = { x: "length", height: "section", P: "force", primary: "moment", elastic_secondary: "moment", secondary: "moment", total: "moment", decompression_margin: "stress", tendon_stress: "stress" };
  byId("prestress").replaceChildren(sortableTable(Object.entries(columns).map(([key, kind]) => [`${key} [${units[kind]}]`, found[key]]), null, 200));
}
