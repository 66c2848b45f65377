// A sweep's plot: one result against one varied key, with a line for each setting of the others.

const MOST_LINES = 14;

start(async () => {
  const { keys, table } = await unpack("data"), columns = new Map(table);
  const cases = [...new Set(columns.get("case"))].filter((name) => name !== null);
  const results = [...columns.keys()].filter((heading) => /^(cracked|least|greatest) /.test(heading));
  byId("table").append(sortableTable(table));
  if (!results.length) return;
  fill(byId("case"), cases, cases.length - 1);
  fill(byId("result"), results.map((heading) => heading.replaceAll("*", "·")));
  fill(byId("key"), keys);

  function draw() {
    const key = keys[byId("key").value], result = results[byId("result").value], x = columns.get(key);
    const rows = range(x.length).filter((row) => columns.get("case")[row] === cases[byId("case").value] && columns.get("status")[row] === "converged");
    const lines = new Map(), numeric = x.every((value) => typeof value === "number");
    for (const row of numeric ? rows.sort((a, b) => x[a] - x[b]) : rows) {
      const name = keys.filter((other) => other !== key).map((other) => `${other} = ${columns.get(other)[row]}`).join(", ") || "cracked";
      lines.has(name) ? lines.get(name).push(row) : lines.set(name, [row]);
    }
    const scattered = lines.size > MOST_LINES, elastic = result.startsWith("cracked ") && columns.get(result.replace("cracked", "elastic"));
    const traces = [...(scattered ? [["cracked", rows]] : lines)].flatMap(([name, at], i) => {
      const color = SERIES[i % SERIES.length];
      const trace = {
        x: at.map((row) => (numeric ? x[row] : label(x[row]))), y: at.map((row) => columns.get(result)[row]), name: label(name), legendgroup: i,
        mode: scattered || !numeric ? "markers" : "lines+markers", line: { color }, hoverinfo: "text+y", text: at.map((row) => `run ${columns.get("run")[row]}`),
        marker: { color, size: 9, symbol: at.map((row) => (columns.get("warnings")[row] ? "x" : "circle")) },
      };
      return elastic ? [{ ...trace, y: at.map((row) => elastic[row]), opacity: 0.3, showlegend: false, line: { color, dash: "dash" }, marker: { color } }, trace] : [trace];
    });
    return plot("plot", traces, { showlegend: true, xaxis: axis(key, { type: numeric ? "linear" : "category" }), yaxis: axis(byId("result").selectedOptions[0].text) });
  }

  byId("case").onchange = byId("result").onchange = byId("key").onchange = draw;
  await draw();
});
