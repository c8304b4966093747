// The panel: search, the list of communities, and the details of whatever is chosen.
// Users' labels reach the document only through textContent.
/* global createIndex, createMap, createTrail, savePicture, GREY */
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { nodes, communities, edges } = data;
const [search, results, details, list, tip] = ["search", "results", "details", "communities", "tip"].map(byId);
const number = (value) => value.toLocaleString("en");
const [nodeNoun, edgeNoun] = data.nouns;
// Only a plain final s is taken off, since "movies" and "studies" cannot be told apart.
const singular = (plural) => plural.replace(/(?<!s|ie|[sx]e|[cs]he)s$/, "");
const counted = (count, many, one = singular(many)) => `${number(count)} ${count === 1 ? one : many}`;
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const percent = (share) => (share === null ? "" : `${share}%`);

const hasAdded = communities.some(({ members, coreSize }) => coreSize < members.length);
const ABOUT_PALE = "paler: added to the core";
const membersOf = (edge) => edges[edge].slice(2);
const edgesOfNode = nodes.label.map(() => []);
edges.forEach((_, edge) => membersOf(edge).forEach((node) => edgesOfNode[node].push(edge)));

const map = createMap(byId("map"), data, {
  onPick: (node) => (node === null ? clear() : showNode(node)),
  onPickCommunity: (index) => showCommunity(index),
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

function nodeRow(node, colour = communities[nodes.communities[node][0]]?.colour ?? GREY) {
  return row(nodes.label[node], number(nodes.degree[node]), colour, () => { showNode(node); map.flyToLit(); });
}

function communityRow(index, note = number(communities[index].size)) {
  const { name, colour } = communities[index];
  const made = row(`${communities[index].id}: ${name}`, note, colour, () => showCommunity(index, made));
  return made;
}

function edgeName(edge) {
  const members = membersOf(edge), names = members.slice(0, 12).map((node) => nodes.label[node]);
  const rest = members.length > names.length ? ` and ${number(members.length - names.length)} more` : "";
  return edges[edge][0] ?? names.join(" · ") + rest;
}

function edgeRow(edge) {
  const count = edges[edge][1];
  const made = row(edgeName(edge), count > 1 ? `${number(count)}×` : "", null, () => showEdge(edge));
  const about = edgeFacts(edge).map(([, value]) => value).filter(Boolean).join(" · ");
  if (!about) return made;
  made.classList.add("described");
  made.append(element("span", { className: "about", textContent: about }));
  return made;
}

const edgeFacts = (edge) => data.properties.map(({ name, ofEdges }) => [name, ofEdges?.[edge]]);

function facts(pairs) {
  const known = pairs.filter(([, value]) => value);
  const cells = known.flatMap(([name, value]) => [element("dt", { textContent: name }), element("dd", { textContent: value })]);
  return known.length ? element("dl", {}, ...cells) : "";
}

function valueText({ isDate, unit, range: [low, high] }, value) {
  if (value === null) return "";
  if (isDate) return new Date(value * 1000).toISOString().slice(0, 10);
  const digits = 1 - Math.floor(Math.log10(high - low || Math.abs(high) || 1));
  return value.toFixed(Math.max(0, Math.min(digits, 20))) + unit;
}

const overlayName = ({ name, overlay }) => (overlay?.isMean ? `${name}, mean of its ${edgeNoun}` : name);

const remark = (textContent) => element("p", { className: "remark", textContent });

// A node's hyperedges go by their first number or date, or else by their labels or their counts.
const ordering = data.properties.find(({ isMedian, ofEdges }) => isMedian && ofEdges);
const hasLabels = edges.some(([label]) => label !== null);
const edgeOrder = ordering ? `by ${ordering.name}` : hasLabels ? "by name" : "the most frequent first";
const compareText = new Intl.Collator("en", { numeric: true }).compare;
function compareEdges(a, b) {
  const [first, second] = [a, b].map((edge) => ordering?.ofEdges[edge] ?? "");
  const missingLast = !first - !second;
  return missingLast || first - second || compareText(first, second) || compareText(edges[a][0] ?? "", edges[b][0] ?? "");
}

// How far the panel was scrolled in the list and in the hits, before details covered them.
let placeInList = 0, placeInHits = 0;

function notePlace() {
  if (!results.hidden) placeInHits = byId("panel").scrollTop;
  else if (details.hidden) placeInList = byId("panel").scrollTop;
}

const trail = createTrail(byId("back"), () => {
  const sections = [details, results].map((section) => ({ section, isHidden: section.hidden, children: [...section.childNodes] }));
  const typed = search.value, place = byId("panel").scrollTop, current = list.querySelector("[aria-current]");
  const restoreMap = map.snapshot();
  return () => {
    for (const { section, isHidden, children } of sections) {
      section.replaceChildren(...children);
      section.hidden = isHidden;
    }
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    current?.setAttribute("aria-current", "true");
    search.value = typed;
    byId("panel").scrollTop = place;
    restoreMap();
  };
});

function describe(title, summary, ...parts) {
  notePlace();
  trail.advance();
  const hadFocus = byId("panel").contains(document.activeElement); // which is about to scroll out of sight
  const close = element("button", { id: "close", textContent: "×", ariaLabel: "Close", onclick: goBack });
  details.replaceChildren(close, element("h2", { textContent: title }), element("p", { textContent: summary }), ...parts);
  [details.hidden, results.hidden] = [false, true];
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  byId("panel").scrollTop = 0;
  if (hadFocus) close.focus();
}

function showNode(node) {
  const own = nodes.communities[node], listed = edgesOfNode[node];
  const left = nodes.degree[node] - listed.reduce((sum, edge) => sum + edges[edge][1], 0);
  const valueOf = ({ overlay, ofNodes }) => (overlay ? valueText(overlay, overlay.values[node]) : ofNodes?.[node]);
  describe(
    nodes.label[node],
    `${counted(nodes.degree[node], edgeNoun)}, ${counted(own.length, "communities", "community")}`,
    facts(data.properties.map((property) => [overlayName(property), valueOf(property)])),
    rows("Communities, with their share of its links", own, (index, at) => communityRow(index, percent(nodes.shares[node][at])), 8),
    own.length ? remark("A neighbour in two communities counts half for each.") : "",
    rows(`${capitalised(edgeNoun)}, ${edgeOrder}`, [...listed].sort(compareEdges), edgeRow, 10),
    left > 0 ? element("p", { textContent: `${number(left)} more are not in this page.` }) : "",
  );
  map.highlight([node, ...listed.flatMap(membersOf)], node);
}

function showEdge(edge) {
  const members = membersOf(edge);
  describe(edgeName(edge), counted(members.length, nodeNoun), facts(edgeFacts(edge)), rows(`${capitalised(nodeNoun)}, with their ${edgeNoun}`, members, (node) => nodeRow(node), 30));
  map.highlight(members);
  map.flyToLit();
}

function showCommunity(index, source) {
  const { id, name, size, nEdges, members, coreSize, typical, neighbours, colour, paleColour } = communities[index];
  const heading = coreSize < members.length ? "The core" : "Members";
  describe(
    `${id}: ${name}`,
    counted(size, nodeNoun) + (nEdges ? ` in ${counted(nEdges, edgeNoun)}` : ""),
    nEdges ? remark(`These are the ${edgeNoun} with two of them or more.`) : "",
    facts(communities[index].facts),
    facts(data.properties.map((each) => [each.isMedian ? `median ${each.name}` : each.name, each.ofCommunities[index]])),
    rows(`${heading} by rank, with their ${edgeNoun}`, members.slice(0, coreSize), (node) => nodeRow(node, colour), 10),
    rows(`Added to the core, with their ${edgeNoun}`, members.slice(coreSize), (node) => nodeRow(node, paleColour), 5),
    rows(`Typical ${edgeNoun}`, typical, edgeRow, 5),
    rows("Neighbours, closest first", neighbours, (other) => communityRow(other), 5),
  );
  if (list.contains(source)) source.setAttribute("aria-current", "true");
  map.highlight(members);
  map.flyToLit();
}

function clear() {
  if (!details.hidden) trail.advance();
  const current = list.querySelector("[aria-current]"), hadFocus = byId("panel").contains(document.activeElement);
  const wasInList = list.contains(document.activeElement);
  current?.removeAttribute("aria-current");
  const wasCovered = !(details.hidden && results.hidden);
  if (wasCovered) notePlace();
  details.hidden = results.hidden = true;
  if (wasCovered) byId("panel").scrollTop = placeInList;
  if (hadFocus && !wasInList) (current ?? search).focus();
  if (hadFocus) document.activeElement.scrollIntoView({ block: "nearest" });
  map.highlight(null);
}

// From details, it goes back to the whole map, and to the search's hits if there are any.
function goBack() {
  const hadDetails = !details.hidden;
  clear();
  map.showAll();
  if (!hadDetails) search.value = "";
  bringHitsBack();
}

const findNodes = createIndex(nodes.label, (node) => nodes.degree[node]);
const findEdges = createIndex(edges.map(([label]) => label ?? ""), (edge) => membersOf(edge).reduce((sum, node) => sum + nodes.degree[node], 0));
const findCommunities = createIndex(communities.map(({ name }) => name), (index) => communities[index].size);

// A community is found by its id, and by its name. One that is named after its members comes last.
function communitiesFor(typed) {
  const withThatId = communities.findIndex(({ id }) => id.toLowerCase() === typed.trim().toLowerCase());
  const byName = findCommunities(typed).map(({ item, fit }) => ({ item, fit: communities[item].isNamed ? fit : -1 }));
  byName.sort((a, b) => b.fit - a.fit);
  return withThatId < 0 ? byName : [{ item: withThatId, fit: Infinity }, ...byName.filter(({ item }) => item !== withThatId)];
}

function showHits() {
  const typed = search.value;
  notePlace();
  results.hidden = !typed.trim();
  if (results.hidden) return;
  const kinds = [
    { matches: findNodes(typed), nouns: [nodeNoun], toRow: (node) => nodeRow(node) },
    { matches: findEdges(typed), nouns: [edgeNoun], toRow: edgeRow },
    { matches: communitiesFor(typed), nouns: ["communities", "community"], toRow: (index) => communityRow(index) },
  ].filter(({ matches }) => matches.length);
  // The kind with the best match comes first, since Enter opens the first row.
  kinds.sort((a, b) => b.matches[0].fit - a.matches[0].fit);
  const parts = kinds.map(({ matches, nouns, toRow }) => rows(counted(matches.length, ...nouns), matches, ({ item }) => toRow(item), 12));
  results.replaceChildren(...(parts.length ? parts : [element("p", { textContent: "Nothing has that name." })]));
  byId("panel").scrollTop = 0;
}
search.addEventListener("input", showHits);

// An opened hit hides the others, and the search box brings them back as they were.
function bringHitsBack() {
  if (!results.hidden || !search.value.trim()) return;
  notePlace();
  results.hidden = false;
  byId("panel").scrollTop = placeInHits;
}
search.addEventListener("click", bringHitsBack);
search.addEventListener("focus", () => details.hidden || bringHitsBack());

// The first click of a double click changes the panel, so the second would land on another row.
for (const type of ["mousedown", "click"]) {
  byId("panel").addEventListener(type, (event) => {
    if (event.detail < 2) return;
    event.preventDefault();
    event.stopPropagation();
  }, { capture: true });
}

document.querySelector("aside").addEventListener("keydown", (event) => {
  const stops = [search, ...byId("panel").querySelectorAll("section:not([hidden]) button")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Enter" && event.target === search) {
    if (results.hidden) showHits();
    else results.querySelector("button")?.click();
  }
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  event.preventDefault(); // or the browser would empty the search box
  goBack();
});
byId("zoom-in").onclick = () => map.zoomBy(1.5);
byId("zoom-out").onclick = () => map.zoomBy(1 / 1.5);
byId("zoom-all").onclick = () => { clear(); map.showAll(); };

const numeric = data.properties.filter(({ overlay }) => overlay), colouring = byId("colouring");
colouring.hidden = !numeric.length;
colouring.append(...["community", ...numeric.map(({ name }) => name)].map((name) => new Option(`Colour by ${name}`)));

function currentKey() {
  const property = numeric[colouring.selectedIndex - 1];
  const grey = map.hasGreyInView() && { colour: map.grey(), text: property ? "no value" : "in no community" };
  if (!property) {
    const heading = `community (${nodeNoun})${hasAdded ? `; ${ABOUT_PALE}` : ""}`;
    const entry = ({ id, name, size, colour }) => ({ colour, text: `${id} (${number(size)}): ${name}` });
    return { heading, entries: map.communitiesInView().map((index) => entry(communities[index])), grey };
  }
  const { range: [low, high], beyond: [below, above] } = property.overlay;
  const ticks = [low, (low + high) / 2, high].map((value, at) => valueText(property.overlay, value) + [below, "", above][at]);
  return { heading: overlayName(property), gradient: data.gradient, ticks, grey };
}

function applyColouring() {
  const overlay = numeric[colouring.selectedIndex - 1]?.overlay, { gradient } = data;
  byId("colour-bar").hidden = !overlay;
  byId("unassigned").hidden = Boolean(overlay);
  byId("panel").classList.toggle("by-number", Boolean(overlay));
  if (!overlay) return map.colourBy(null);
  const { values, range: [low, high] } = overlay, { heading, ticks } = currentKey();
  const place = (value) => (high > low ? Math.max(0, Math.min((value - low) / (high - low), 1)) : 0.5);
  map.colourBy((node) => (values[node] === null ? null : gradient[Math.round(place(values[node]) * (gradient.length - 1))]));
  byId("colour-name").textContent = heading;
  byId("gradient").style.background = `linear-gradient(to right, ${gradient.join()})`;
  byId("ticks").replaceChildren(...ticks.map((textContent) => element("span", { textContent })));
  byId("no-value").replaceChildren(values.includes(null) ? row("no value", "", GREY) : "");
}
colouring.onchange = applyColouring;
// After Back, a browser may restore the menu's choice, and it sends no event for that.
addEventListener("pageshow", () => setTimeout(applyColouring));
byId("save").onclick = () => savePicture(map, byId("map"), data.title, currentKey());

Object.assign(byId("title"), { textContent: data.title ?? "", hidden: !data.title });
byId("totals").textContent = `${counted(nodes.label.length, nodeNoun)} in ${counted(data.nEdges, edgeNoun)}`;
const nUnassigned = nodes.communities.filter((own) => !own.length).length;
if (nUnassigned) byId("unassigned").append(row("in no community", number(nUnassigned), GREY));
if (hasAdded) byId("unassigned").append(row(ABOUT_PALE, ""));
search.placeholder = `Find ${nodeNoun}${hasLabels ? ` or ${edgeNoun}` : ""}`;
const listHeading = counted(communities.length, "communities", "community");
list.append(rows(listHeading, communities, (_, index) => communityRow(index), 200) || element("h3", { textContent: listHeading }));
