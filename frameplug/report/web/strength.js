// A member's utilisation, from its forces and resistances, so that a checker can follow it.

const CLAUSES = {
  bending: "6.1", concrete: "(6.31), with (6.2)", struts: "(6.29)", stirrups: "(6.8), with (6.26)", bars: "(6.28), with 6.1",
};

function strengthSteps(common, data, member) {
  const { units } = common, f = figure, at = Object.fromEntries(Object.entries(data.strength).map(([key, column]) => [key, column[member]]));
  const stations = stationsOf(data, member), gaps = stations.map((s) => Math.abs(data.stations.cracks.x[s] - at.x));
  const s = stations[gaps.indexOf(least(gaps))], tendon = prestressAt(data, member, s);
  const found = sectionAt(common, data, member, s)?.found, size = (key) => Math.abs(at[key]);
  if (!found || at.bending === null) return [["This section is elastic, and is not checked."]];
  const face = found[at.My < 0 ? "hogging" : "sagging"], prestressed = Boolean(tendon);
  const squeezed = `σcp = ${tendon ? "(P − N)" : "−N"}/A = ${f((((tendon?.P ?? 0) - at.N) * common.force_per_area) / found.A)} ${units.stress}, at most 0.2·fcd`;
  const over = (action, resistance) => `${f(action)} / ${f(resistance)}`, across = (key) => (size("Vy") > 1e-4 * at[`across_${key}`] ? over(size("Vy"), at[`across_${key}`]) : "");
  const sum = (...terms) => terms.filter(Boolean).join(" + "), cot = f(at.cot_theta), tube = `Ak = ${f(found.web_Ak)} ${units.area}, tef = ${f(found.web_tef)} ${units.section}`;
  const resistance = (name, how, key, unit = units.force) => [name, how, at[key], unit];
  const mode = (name, how) => [`${name}${name === at.en1992_mode ? " (governs)" : ""}`, how, at[name]];
  const truss = () => [
    [`A truss with cot θ = ${cot}: EN 1992-1-1, 6.2.3 and 6.3.2`],
    ...(at.web_T < 0.999 * size("T") ? [["T in the web", "the flanges' links take the rest, and the worst link counts, by 6.3.1(4)", at.web_T, units.moment]] : []),
    resistance("TRd,max", `2·ν·fcd·Ak·tef / (cot θ + tan θ); ν·fcd = ${f(found.strut_strength)} ${units.stress}, ${tube}`, "TRd_max", units.moment),
    resistance("VRd,max", `bw·0.9d·ν·fcd / (cot θ + tan θ); bw = ${f(at.bw)}, d = ${f(at.d)} ${units.section}`, "VRd_max"),
    mode("struts", `${CLAUSES.struts}: ${sum(over(at.web_T, at.TRd_max), over(at.web_Vz, at.VRd_max), across("VRd_max"))}`),
    resistance("TRd,s", `2·Ak·(Asw/s)·fyd·cot θ; one leg has Asw/s = ${f(found.leg_area_per_length)} ${units.area}/${units.section}`, "TRd_s", units.moment),
    resistance("VRd,s", `${found.legs} legs·(Asw/s)·0.9d·fyd·cot θ`, "VRd_s"),
    mode("stirrups", `${CLAUSES.stirrups}: ${over(at.web_T, at.TRd_s)} + ${across("VRd_s") ? `the greater of ${over(at.web_Vz, at.VRd_s)} and ${across("VRd_s")}` : over(at.web_Vz, at.VRd_s)}`),
    resistance("added tension", `T·uk·cot θ / (2·Ak); uk = ${f(found.web_uk)} ${units.section}`, "truss_tension"),
    mode("bars", `${CLAUSES.bars}: as for bending, with N = ${f(at.N + at.truss_tension)} ${units.force}`),
  ];
  const plain = () => [
    ["The concrete alone, which is better here than a truss: EN 1992-1-1, 6.2.2 and 6.3.2(5)"],
    resistance("TRd,c", `2·Ak·tef·fctd; ${tube}, fctd = ${f(found.fctd)} ${units.stress}`, "TRd_c", units.moment),
    resistance("VRd,c", `(6.2); ${squeezed}; bw = ${f(at.bw)}, d = ${f(at.d)} ${units.section}, ρl = ${f(at.rho_l)}`, "VRd_c"),
    mode("concrete", `${CLAUSES.concrete}: ${at.concrete >= 99 ? "a hollow section needs stirrups for any torque" : sum(over(at.web_T, at.TRd_c), over(at.web_Vz, at.VRd_c), across("VRd_c"))}`),
  ];
  return [
    [`Forces where it is greatest, at x = ${f(at.x)} ${units.length}`],
    ["N, Vz, Vy", prestressed ? `the tendons leave the concrete a shear of ${f(at.web_Vz)}` : "", ["N", "Vz", "Vy"].map((key) => f(at[key])).join(", "), units.force],
    ["My, Mz, T", "", ["My", "Mz", "T"].map((key) => f(at[key])).join(", "), units.moment],
    [`Bending with axial force: EN 1992-1-1, ${CLAUSES.bending}`],
    ["MRd of the bars, with My alone", `fcd = ${f(found.fcd)}, fyd = ${f(found.fyd)} ${units.stress}; As = ${f(face.steps.tension_steel)} ${units.area}, d = ${f(face.steps.effective_depth)} ${units.section}`, face.strength.MRd, units.moment],
    ["MRd that counts", prestressed ? `at this N, with Ap = ${f(tendon.area)} ${units.area} at dp = ${f(at.My < 0 ? tendon.height : found.depth - tendon.height)} ${units.section}: bonded, by strain compatibility from P/Ap up to 0.9·fpk/γs; unbonded, at P/Ap + 100 MPa` : "where the N–My–Mz surface is met, with all three raised in proportion", at.bending ? size("My") / at.bending : null, units.moment],
    mode("bending", size("My") ? over(size("My"), size("My") / at.bending) : "N and Mz over the surface"),
    ...(at.cot_theta === null ? plain() : truss()),
    ["Utilisation"],
    ["by EN 1992-1-1", `the greatest mode: ${at.en1992_mode}, ${CLAUSES[at.en1992_mode]}`, data.colours.en1992[member]],
  ];
}

function drawStrength(common, data, member) {
  byId("strength").replaceChildren(stepTable(data.strength ? strengthSteps(common, data, member) : [["This result does not hold the working."]]));
}
