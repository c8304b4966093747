// The panel: search, the list of communities, and the details of a node or a community.
// Users' labels reach the document only through textContent.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { nodes, communities, edges } = data;
const [search, results, details, list, tip] = ["search", "results", "details", "communities", "tip"].map(byId);
const number = (value) => value.toLocaleString("en");
const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
const percent = (share) => (share === null ? "" : `${share}%`);

const map = createMap(byId("map"), data, {
  onPick: (node) => (node === null ? clear() : showNode(node)),
  onHover(node, x, y) {
    tip.hidden = node === null;
    byId("map").style.cursor = node === null ? "" : "pointer";
    if (node === null) return;
    tip.textContent = nodes.label[node];
    tip.style.left = `${Math.max(0, Math.min(x + 12, byId("map").clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.max(0, y - 12 - tip.offsetHeight)}px`;
  },
});

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function row(name, note, colour, onclick) {
  const parts = [element("span", { className: "name", textContent: name }), element("span", { className: "note", textContent: note })];
  if (colour) {
    parts.unshift(element("span", { className: "dot" }));
    parts[0].style.background = colour;
  }
  return element(onclick ? "button" : "div", { className: "row", onclick }, ...parts);
}

// A heading above the first few rows, and a button for more.
function rows(title, items, toRow, few) {
  const box = element("div", {}, element("h3", { textContent: title }));
  (function add(start, count) {
    const added = items.slice(start, start + count).map((item, at) => toRow(item, start + at));
    const left = items.length - start - count;
    box.append(...added);
    if (start) added[0].focus();
    if (left <= 0) return;
    const more = row(`Show more (${number(left)})`, "", null, () => { more.remove(); add(start + count, 200); });
    more.classList.add("more");
    box.append(more);
  })(0, few);
  return items.length ? box : "";
}

function nodeRow(node, note = number(nodes.degree[node])) {
  const colour = communities[nodes.communities[node][0]]?.colour ?? "#c8c8c8";
  return row(nodes.label[node], note, colour, () => { showNode(node); map.flyToNode(node); });
}

function communityRow(index, note = number(communities[index].size)) {
  const { name, colour } = communities[index];
  const made = row(`${communities[index].id}: ${name}`, note, colour, () => showCommunity(index, made));
  return made;
}

function edgeRow(edge) {
  const [label, size, count, ...members] = edges[edge];
  const names = members.map((node) => nodes.label[node]).join(" · ");
  const rest = size > members.length ? ` and ${number(size - members.length)} more` : "";
  const made = row(label ?? names + rest, count > 1 ? `${number(count)}×` : "");
  if (label !== null) made.title = names + rest;
  return made;
}

function describe(title, summary, ...parts) {
  const hadFocus = details.contains(document.activeElement) || results.contains(document.activeElement);
  const close = element("button", { id: "close", textContent: "×", ariaLabel: "Close", onclick: clear });
  details.replaceChildren(close, element("h2", { textContent: title }), element("p", { textContent: summary }), ...parts);
  [details.hidden, results.hidden] = [false, true];
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  byId("panel").scrollTop = 0;
  if (hadFocus) close.focus();
}

function showNode(node) {
  const own = nodes.communities[node], listed = nodes.edges[node];
  const left = nodes.degree[node] - listed.reduce((sum, edge) => sum + edges[edge][2], 0);
  describe(
    nodes.label[node],
    `${counted(nodes.degree[node], "hyperedge")}, ${counted(own.length, "community", "communities")}`,
    rows("Communities, with their share of its ties", own, (index, at) => communityRow(index, percent(nodes.shares[node][at])), 8),
    rows("Hyperedges", listed, edgeRow, 10),
    left > 0 ? element("p", { textContent: `${number(left)} more are not in this page.` }) : "",
  );
  map.highlight([node, ...own.flatMap((index) => communities[index].members)], node);
}

function showCommunity(index, source) {
  const { name, size, members, typical, neighbours } = communities[index];
  describe(
    `${communities[index].id}: ${name}`,
    counted(size, "node"),
    rows("Members by rank, with their hyperedges", members, (node) => nodeRow(node), 10),
    rows("Typical hyperedges", typical, edgeRow, 5),
    rows("Neighbours, closest first", neighbours, (other) => communityRow(other), 5),
  );
  if (list.contains(source)) source.setAttribute("aria-current", "true");
  map.highlight(members);
  if (members.length) map.flyToNodes(members);
}

function clear() {
  const current = list.querySelector("[aria-current]");
  if (details.contains(document.activeElement)) (current ?? search).focus();
  current?.removeAttribute("aria-current");
  details.hidden = results.hidden = true;
  map.highlight(null);
}

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
let foldedLabels;

search.addEventListener("input", () => {
  const wanted = folded(search.value.trim());
  results.hidden = !wanted;
  if (!wanted) return;
  foldedLabels ??= nodes.label.map(folded);
  const words = wanted.split(/\s+/);
  const fit = (node) => (foldedLabels[node] === wanted) + foldedLabels[node].startsWith(wanted);
  const found = data.byImportance.filter((node) => words.every((word) => foldedLabels[node].includes(word)));
  found.sort((a, b) => fit(b) - fit(a));
  results.replaceChildren(rows(counted(found.length, "node"), found, (node) => nodeRow(node), 12) || element("p", { textContent: "No node has that name." }));
  byId("panel").scrollTop = 0;
});

document.querySelector("aside").addEventListener("keydown", (event) => {
  const stops = [search, ...byId("panel").querySelectorAll("section:not([hidden]) button")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Enter" && event.target === search && !results.hidden) {
    results.querySelector("button")?.click();
  }
});
document.addEventListener("keydown", (event) => event.key === "Escape" && clear());
byId("zoom-in").onclick = () => map.zoomBy(1.5);
byId("zoom-out").onclick = () => map.zoomBy(1 / 1.5);
byId("zoom-all").onclick = map.showAll;

const title = `${counted(communities.length, "community", "communities")}, ${counted(nodes.label.length, "node")}`;
list.append(rows(title, communities, (_, index) => communityRow(index), 200) || element("h3", { textContent: title }));
