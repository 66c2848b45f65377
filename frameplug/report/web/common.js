// What every page uses: unpacking, figures, plots and sortable tables. Names only ever go in as text.

const ELASTIC = "#8a94a0", CRACKED = "#c8401e", INK = "#1c2530";
const SERIES = ["#1457a6", "#c8401e", "#1e7b3c", "#c98600", "#7a3fa0", "#008b8b", "#697380"];
const byId = (id) => document.getElementById(id);
const range = (count, start = 0) => Array.from({ length: count }, (_, i) => start + i);
const greatest = (values, floor = -Infinity) => values.reduce((a, b) => (b !== null && b > a ? b : a), floor);
const least = (values, top = Infinity) => values.reduce((a, b) => (b !== null && b < a ? b : a), top);

async function unpack(id) {
  const bytes = Uint8Array.from(atob(byId(id).textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// Plotly reads tags in its labels.
const label = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function figure(value) {
  if (typeof value !== "number") return value === null || value === undefined ? "–" : String(value);
  const short = Number(value.toPrecision(4)), size = Math.abs(short);
  if (Number.isInteger(value) && size < 1e7) return value.toLocaleString("en-GB");
  if (size >= 1e7 || size < 1e-4) return short.toExponential(3);
  return size >= 1e4 ? short.toLocaleString("en-GB") : String(short);
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function fill(select, labels, chosen = 0) {
  select.replaceChildren(...labels.map((text, i) => new Option(text, i, false, i === chosen)));
}

const axis = (title, more = {}) => ({
  title: { text: label(title), standoff: 8 }, gridcolor: "#eef1f5", zerolinecolor: "#697380", automargin: true, exponentformat: "e", ...more,
});

function plot(id, traces, layout) {
  byId(id).hidden = false;
  return Plotly.react(id, traces, {
    font: { family: "system-ui, sans-serif", size: 12, color: INK },
    margin: { l: 60, r: 20, t: 34, b: 44 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    ...layout,
  }, { displaylogo: false, responsive: true, showSendToCloud: false, modeBarButtonsToRemove: ["select2d", "lasso2d"] });
}

// `columns` is [[heading, values], ...]. `open` is called with the number of a row that is clicked.
function sortableTable(columns, open = null, page = 25) {
  const values = columns.map(([, column]) => column);
  const isText = values.map((column) => column.some((value) => typeof value === "string"));
  const order = range(values[0].length), body = element("tbody"), collator = new Intl.Collator("en", { numeric: true });
  const more = element("button", { className: "more", textContent: "Show more", onclick: () => draw(shown * 4) });
  const filter = element("input", { className: "filter", placeholder: "Filter", ariaLabel: "Filter", oninput: () => draw(page) });
  const count = element("span", { className: "note" });
  let shown = page;

  function draw(rows) {
    shown = rows;
    const word = filter.value.toLowerCase();
    const matching = order.filter((row) => !word || values.some((column, i) => isText[i] && String(column[row]).toLowerCase().includes(word)));
    body.replaceChildren(...matching.slice(0, shown).map((row) => element(
      "tr", open ? { className: "opens", onclick: () => open(row) } : {},
      ...values.map((column, i) => element("td", { className: isText[i] ? "text" : "", textContent: figure(column[row]) })),
    )));
    more.hidden = matching.length <= shown;
    count.textContent = `${Math.min(shown, matching.length)} of ${order.length} rows`;
  }

  const heads = columns.map(([heading], i) => element("th", { className: isText[i] ? "text" : "" }, element("button", {
    textContent: heading.replaceAll("_", " ").replaceAll("*", "·"),
    onclick() {
      const sense = heads[i].ariaSort === "ascending" ? -1 : 1, column = values[i];
      heads.forEach((head) => (head.ariaSort = null));
      heads[i].ariaSort = sense > 0 ? "ascending" : "descending";
      order.sort((a, b) => (column[a] === null) - (column[b] === null)
        || sense * (isText[i] ? collator.compare(column[a], column[b]) : column[a] - column[b]));
      draw(shown);
    },
  })));
  draw(page);
  return element(
    "div", {},
    element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body)),
    element("div", { className: "controls", hidden: order.length <= page }, filter, more, count),
  );
}

function start(main) {
  main().then(() => (document.body.dataset.ready = "yes"), (error) => {
    document.body.prepend(element("p", { className: "verdict bad", textContent: `The drawings failed: ${error}. Use a current browser.` }));
    throw error;
  });
}
