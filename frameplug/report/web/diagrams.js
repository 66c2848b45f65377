// Elastic against cracked forces, along the straight run that a member is part of.

const LONGEST_RUN = 30;

const stationsOf = (data, m) => range(data.stations.first[m + 1] - data.stations.first[m], data.stations.first[m]);

// Members that follow one another in a line, with the same way up. Each comes with the distance to its start.
function straightRun(data, member) {
  const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
  const heading = (m) => data.nodes[data.ends[m][1]].map((at, k) => (at - data.nodes[data.ends[m][0]][k]) / data.lengths[m]);
  const inLine = (m) => dot(heading(m), heading(member)) > 0.999 && dot(data.tops[m], data.tops[member]) > 0.999 && stationsOf(data, m).length;
  const run = [member];
  for (const end of [0, 1]) {
    for (let count = 0; count < LONGEST_RUN; count++) {
      const node = data.ends[run.at(-end)][end];
      const next = data.ends.findIndex((ends, m) => ends[1 - end] === node && inLine(m));
      if (next < 0) break;
      run.splice(end * run.length, 0, next);
    }
  }
  let reached = 0;
  return run.map((m) => ({ m, start: (reached += data.lengths[m]) - data.lengths[m] }));
}

function runAxis(common, data, run) {
  const last = run.at(-1), length = last.start + data.lengths[last.m];
  return axis(`distance from node ${data.end_names[run[0].m][0]} [${common.units.length}]`, { range: [-0.01 * length, 1.01 * length], zeroline: false });
}

function highlight(data, run, member) {
  const { start } = run.find(({ m }) => m === member);
  const band = { type: "rect", yref: "paper", x0: start, x1: start + data.lengths[member], y0: 0, y1: 1, fillcolor: "#1457a6", opacity: 0.07, line: { width: 0 }, layer: "below" };
  return run.length > 1 ? [band] : [];
}

function drawDiagrams(common, data, member) {
  const run = straightRun(data, member), { stations } = data;
  const along = (column) => run.flatMap(({ m }) => stationsOf(data, m).map((s) => column[s]));
  const x = run.flatMap(({ m, start }) => stationsOf(data, m).map((s) => start + stations.cracks.x[s]));
  const names = run.flatMap(({ m }) => stationsOf(data, m).map(() => label(data.names[m])));
  const layout = { xaxis: { ...runAxis(common, data, run), anchor: "y3" }, shapes: highlight(data, run, member), hovermode: "closest" };
  const states = [["elastic", ELASTIC, "dash"], ["cracked", CRACKED, "solid"], ...(stations.gravity ? [["gravity", SERIES[0], "dot"]] : [])];
  const traces = [];
  byId("forces").value.split(" ").forEach((force, row) => {
    const unit = "MT".includes(force[0]) ? common.units.moment : common.units.force, tag = row ? row + 1 : "";
    const keys = data.kind === "moving" ? [`${force}_max`, `${force}_min`] : [force];
    for (const [state, color, dash] of states) {
      keys.forEach((key, k) => {
        const y = along(stations[state][key]);
        const at = stations[state][`${key}_at`] && along(stations[state][`${key}_at`]);
        const position = (i) => (at?.[i] == null ? "" : `<br>front axle at ${figure(at[i])} ${label(common.units.length)}`);
        traces.push({
          x, y, yaxis: `y${tag}`, mode: "lines", line: { color, dash, width: 2 }, name: state, legendgroup: state, showlegend: !row && !k,
          hoverinfo: "text", text: y.map((value, i) => `${names[i]}, ${state}<br>${force} = ${figure(value)} ${label(unit)}${position(i)}`),
        });
      });
    }
    const top = 1 - row * 0.345;
    layout[`yaxis${tag}`] = axis(`${force} [${unit}]`, { domain: [Math.max(0, top - 0.31), top], rangemode: "tozero", autorange: force[0] === "M" ? "reversed" : true });
  });
  byId("diagram-note").textContent = [
    "Moments are drawn on the tension side.",
    run.length > 1 ? `The shaded stretch is ${data.names[member]}; the members in line with it are drawn too.` : "",
    { moving: "These are envelopes; point at a curve for the governing position.", seismic: "Elastic and cracked are unsigned peaks of the seismic effect alone: add them to gravity, both ways." }[data.kind],
  ].join(" ");
  return plot("diagrams", traces, layout);
}
