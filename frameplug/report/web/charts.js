// Convergence, girders' distribution factors and storey drifts.

function drawConvergence(common, chosen) {
  const few = common.names.length <= SERIES.length, longest = greatest(common.histories.map((history) => history.length));
  const floor = common.settings.tolerance / 1000;
  const traces = common.histories.map((history, i) => ({
    x: range(history.length, 1), y: history.map((residual) => Math.max(residual, floor)), mode: "lines+markers", name: label(common.names[i]),
    showlegend: few || i === chosen, line: { color: few ? SERIES[i] : i === chosen ? CRACKED : "#ccd2d9", width: i === chosen ? 3 : 1.5 },
    hoverinfo: "text", text: history.map(figure),
  }));
  traces.push({ x: [1, longest], y: Array(2).fill(common.settings.tolerance), mode: "lines", name: "tolerance", line: { color: INK, dash: "dot", width: 1 } });
  return plot("convergence", traces, { xaxis: axis("solve", { dtick: Math.ceil(longest / 20) }), yaxis: axis("residual [–]", { type: "log", dtick: 1 }) });
}

// A table's rows for one analysis, as objects whose keys have lost their units and that analysis's name.
const rowsOf = (table, state) => table[0][1].map((_, i) => Object.fromEntries(table.map(([heading, values]) => [heading.split(" [")[0].replace(`${state} `, ""), values[i]])));
const BEFORE_AND_AFTER = [["elastic", ELASTIC], ["cracked", CRACKED]];

function drawGirders(data) {
  if (!data.tables.girders) return (byId("girder-plot").hidden = true);
  const traces = BEFORE_AND_AFTER.map(([name, color]) => {
    const rows = rowsOf(data.tables.shares, name), y = rows.map((row) => row.distribution_factor);
    return { type: "bar", name, marker: { color }, x: rows.map((row) => label(row.girder)), y, text: y.map((value) => value?.toFixed(3)), hoverinfo: "skip" };
  });
  return plot("girder-plot", traces, { xaxis: axis("girder", { type: "category" }), yaxis: axis("distribution factor [–]") });
}

function drawDrifts(common, data) {
  if (!data.tables.storeys) return (byId("drift-plot").hidden = true);
  const traces = BEFORE_AND_AFTER.flatMap(([state, color]) => ["x", "y"].map((direction, i) => {
    const rows = rowsOf(data.tables.storeys, state).filter((row) => row.direction === direction);
    return { x: rows.map((row) => 100 * (row.worst_drift_ratio ?? row.drift_ratio)), y: rows.map((row) => row.level), mode: "lines+markers", name: `${state}, along ${direction}`, line: { color, dash: i ? "dash" : "solid" } };
  }));
  return plot("drift-plot", traces, { xaxis: axis(`${"worst_drift_ratio" in rowsOf(data.tables.storeys, "cracked")[0] ? "design drift at the worst column line" : "storey drift"} [% of height]`, { rangemode: "tozero" }), yaxis: axis(`top of storey [${common.units.length}]`, { rangemode: "tozero" }) });
}
