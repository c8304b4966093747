// The map: the layout on a canvas, with zoom, pan and as many names as there is room for.
/* exported createMap, GREY */
"use strict";

const GREY = "#c8c8c8"; // of a node that has no community, or no value

function createMap(canvas, data, { onPick, onPickCommunity, onHover }) {
  const { nodes, communities, links } = data;
  let context = canvas.getContext("2d"); // that of a larger canvas while a picture is saved
  const FONT = "system-ui, sans-serif", MAX_NAMES = 250, CELL = 8, FEW_LINKS = 3000;
  const LIT_GREY = "#666666"; // among faded nodes, the usual grey would not stand out
  const FADED = 0.14; // the share of its colour that a node keeps when others are lit
  const MAX_UNNAMED = 12, PLACES_TO_TRY = 30; // for the names of communities
  const count = nodes.label.length;
  const mostEdges = nodes.degree.reduce((a, b) => Math.max(a, b), 1);
  const bulk = nodes.degree.map((degree) => 0.55 + 0.75 * (degree / mostEdges) ** 0.35);
  const added = communities.map(({ members, coreSize }) => new Set(members.slice(coreSize)));
  const places = communities.map(({ members }) => nearestToTheirMiddle(members));
  // The user's own names get room first.
  const byNaming = [...communities.keys()].sort((a, b) => communities[b].isNamed - communities[a].isNamed);
  let slicesOf, drawingOrder; // each node's colours, and the nodes by colour, which is quicker

  function nearestToTheirMiddle(members) {
    const median = (values) => members.map((node) => values[node]).sort((a, b) => a - b)[members.length >> 1];
    const x = median(nodes.x), y = median(nodes.y);
    const distance = (node) => Math.hypot(nodes.x[node] - x, nodes.y[node] - y);
    return [...members].sort((a, b) => distance(a) - distance(b)).slice(0, PLACES_TO_TRY);
  }

  // Without a function from nodes to colours, they have those of their communities.
  function colourBy(colourOf) {
    slicesOf = nodes.communities.map((own, node) => {
      if (colourOf) return [colourOf(node) ?? GREY];
      const colourIn = (index) => communities[index][added[index].has(node) ? "paleColour" : "colour"];
      return own.length ? own.slice(0, 8).map(colourIn) : [GREY];
    });
    const byColour = new Map(slicesOf.map(([colour]) => [colour, []]));
    slicesOf.forEach(([colour], node) => byColour.get(colour).push(node));
    drawingOrder = [...byColour.values()].flat();
  }
  colourBy(null);

  // It is mixed with white, since see-through nodes would add up to a dark patch.
  const fadedColours = new Map();
  function faded(colour) {
    if (!fadedColours.has(colour)) {
      const parts = [1, 3, 5].map((at) => 255 - FADED * (255 - parseInt(colour.slice(at, at + 2), 16)));
      fadedColours.set(colour, `rgb(${parts.map(Math.round).join()})`);
    }
    return fadedColours.get(colour);
  }

  let width = 0, height = 0, view = { x: 0, y: 0, zoom: 1 };
  let lit = null, chosen = null; // the nodes that stand out, and the one with a ring
  let nameBoxes = []; // where the names were last written, each with its node or its community
  let frame = 0, flight = 0, rest = 0, isMoving = false, pixelRatio = devicePixelRatio;

  const scale = () => view.zoom * 0.46 * Math.min(width, height);
  const screenX = (node) => (nodes.x[node] - view.x) * scale() + width / 2;
  const screenY = (node) => (view.y - nodes.y[node]) * scale() + height / 2;
  const radius = (node) => Math.max(1, Math.min(0.36 * data.spacing * scale(), 9) * bulk[node]);
  const isInside = (x, y) => x > -12 && y > -12 && x < width + 12 && y < height + 12;
  const isLit = (node) => !lit || lit.has(node);
  const closest = () => Math.max(4, 150 / (data.spacing * scale() / view.zoom));

  function paintLinks() {
    context.strokeStyle = "#777";
    context.globalAlpha = lit ? 0.25 : Math.min(0.3, (7 * Math.sqrt(view.zoom)) / Math.sqrt(links.length + 1));
    context.lineWidth = 0.6;
    if (chosen !== null) { // the page holds only the heaviest links, but these are all of its own
      context.beginPath();
      for (const other of lit) {
        context.moveTo(screenX(chosen), screenY(chosen));
        context.lineTo(screenX(other), screenY(other));
      }
      context.stroke();
      return;
    }
    const n = isMoving ? Math.min(links.length, FEW_LINKS) : links.length; // the heaviest are first
    for (let start = 0; start < n; start += 400) { // one long path is far slower than many short
      context.beginPath();
      for (let at = start; at < Math.min(start + 400, n); at += 2) {
        const a = links[at], b = links[at + 1];
        if (!isLit(a) || !isLit(b) || !(isInside(screenX(a), screenY(a)) && isInside(screenX(b), screenY(b)))) continue;
        context.moveTo(screenX(a), screenY(a));
        context.lineTo(screenX(b), screenY(b));
      }
      context.stroke();
    }
  }

  function paintNodes(areLit, shade) {
    context.globalAlpha = 1;
    for (const node of drawingOrder) {
      const x = screenX(node), y = screenY(node), r = radius(node);
      if (isLit(node) !== areLit || !isInside(x, y)) continue;
      const slices = slicesOf[node], turn = (2 * Math.PI) / slices.length;
      if (r * pixelRatio < 1.8) {
        context.fillStyle = shade(slices[0]);
        context.fillRect(x - r, y - r, 2 * r, 2 * r);
        continue;
      }
      slices.forEach((colour, slice) => {
        context.fillStyle = shade(colour);
        context.beginPath();
        if (slices.length > 1) context.moveTo(x, y);
        context.arc(x, y, r, slice * turn, (slice + 1) * turn);
        context.fill();
      });
    }
  }

  function paintRing() {
    if (chosen === null) return;
    context.beginPath();
    context.arc(screenX(chosen), screenY(chosen), radius(chosen) + 3, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: "#000", lineWidth: 2 }).stroke();
  }

  function paintNames() {
    const columns = Math.ceil(width / CELL) + 1, taken = new Uint8Array(columns * Math.ceil(height / CELL + 1));
    const boxes = [];
    // It says whether there was room. The owner is { node } or { community }.
    function write(whole, x, y, size, weight, owner) {
      if (x < 0 || x > width || y < size || y > height - size) return false;
      if (taken[Math.floor(y / CELL) * columns + Math.floor(x / CELL)]) return false;
      const text = whole.length > 40 ? whole.slice(0, 39) + "…" : whole;
      context.font = `${weight} ${size}px ${FONT}`;
      const half = context.measureText(text).width / 2 + 4, cells = [];
      x = Math.max(half, Math.min(x, width - half));
      for (let row = Math.floor((y - size * 0.7) / CELL); row * CELL < y + size * 0.7; row++) {
        for (let at = Math.floor((x - half) / CELL); at * CELL < x + half; at++) cells.push(row * columns + at);
      }
      if (cells.some((cell) => taken[cell])) return false;
      for (const cell of cells) taken[cell] = 1;
      context.strokeText(text, x, y);
      context.fillText(text, x, y);
      boxes.push({ x, y, half, size, ...owner });
      return true;
    }
    const name = (node, weight) => {
      const size = Math.round(7.5 + 5 * bulk[node]);
      write(nodes.shortLabel[node] ?? nodes.label[node], screenX(node), screenY(node) - radius(node) - size / 2, size, weight, { node });
    };
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 3 });
    Object.assign(context, { strokeStyle: "#ffffffd8", fillStyle: "#1a1a1a" });
    if (chosen !== null) name(chosen, 700);
    // A community's name goes on a member near its middle, or else just above or below one.
    let nUnnamed = 0;
    for (const community of lit ? [] : byNaming) {
      const { isNamed, nameOnMap } = communities[community];
      if (!isNamed && nUnnamed === MAX_UNNAMED) break;
      const fits = (node, shift) => write(nameOnMap, screenX(node), screenY(node) + shift, 14, 700, { community });
      const isWritten = [14, -14, 38, -38].some((shift) => places[community].some((node) => fits(node, shift)));
      if (isWritten && !isNamed) nUnnamed++;
    }
    // Where nodes are specks, a name for each gap would hide them all.
    const most = Math.min(MAX_NAMES, (width * height) / (data.spacing * scale() < 12 ? 9000 : 2500));
    for (const node of data.byImportance) {
      if (boxes.length >= most) break;
      if (isLit(node) && node !== chosen) name(node, 400);
    }
    return boxes;
  }

  function paintOn(target, ratio) {
    const own = context;
    [context, pixelRatio] = [target, ratio];
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    if (lit) paintNodes(false, (colour) => faded(colour === GREY ? LIT_GREY : colour));
    paintLinks();
    paintNodes(true, (colour) => (lit && colour === GREY ? LIT_GREY : colour));
    paintRing();
    const boxes = paintNames();
    if (target === own) nameBoxes = boxes;
    context = own;
  }

  function paint() {
    frame = 0;
    context.clearRect(0, 0, canvas.width, canvas.height);
    paintOn(context, devicePixelRatio);
    canvas.dataset.view = JSON.stringify(view);
  }

  function repaint() {
    frame ||= requestAnimationFrame(paint);
  }

  function show(next) {
    view = next;
    isMoving = true;
    clearTimeout(rest);
    rest = setTimeout(() => { isMoving = false; repaint(); }, 150);
    repaint();
  }

  function moveBy(dx, dy, factor = 1, x = width / 2, y = height / 2) {
    cancelAnimationFrame(flight);
    const zoom = Math.max(0.5, Math.min(view.zoom * factor, closest()));
    const shift = (1 - view.zoom / zoom) / scale(); // the point under the cursor stays
    show({
      x: view.x - dx / scale() + (x - width / 2) * shift,
      y: view.y + dy / scale() - (y - height / 2) * shift,
      zoom,
    });
  }

  function flyTo(goal) {
    const from = view, start = performance.now();
    const duration = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 450;
    cancelAnimationFrame(flight);
    (function step() {
      const t = Math.min((performance.now() - start) / duration, 1), eased = t * t * (3 - 2 * t);
      const between = (a, b) => a + (b - a) * eased;
      const zoom = 1 / between(1 / from.zoom, 1 / goal.zoom);
      show(t < 1 ? { x: between(from.x, goal.x), y: between(from.y, goal.y), zoom } : goal);
      if (t < 1) flight = requestAnimationFrame(step);
    })();
  }

  function nodeAt({ offsetX, offsetY }, isLitOne) {
    let best, least = 4;
    for (let node = 0; node < count; node++) {
      const gap = Math.hypot(screenX(node) - offsetX, screenY(node) - offsetY) - radius(node);
      if (gap < least && isLit(node) === isLitOne) [best, least] = [node, gap];
    }
    return best;
  }

  // A written name comes first, then a lit node, and then a faded one.
  function itemAt(event) {
    const isOn = ({ x, y, half, size }) => Math.abs(event.offsetX - x) <= half && Math.abs(event.offsetY - y) <= size / 2;
    return nameBoxes.find(isOn) ?? { node: nodeAt(event, true) ?? nodeAt(event, false) };
  }

  const fingers = new Map();
  let dragged = 0;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
    dragged = 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const { pointerId, offsetX: x, offsetY: y } = event, before = fingers.get(pointerId);
    const { node = null, community } = before ? {} : itemAt(event);
    onHover(node, x, y);
    if (community !== undefined) canvas.style.cursor = "pointer";
    if (!before) return;
    const other = [...fingers.values()].find((finger) => finger !== before);
    fingers.set(pointerId, [x, y]);
    dragged += Math.hypot(x - before[0], y - before[1]);
    if (!other) return moveBy(x - before[0], y - before[1]);
    const apart = ([px, py]) => Math.hypot(px - other[0], py - other[1]) || 1;
    moveBy(0, 0, apart([x, y]) / apart(before), ...other);
  });
  for (const type of ["pointerup", "pointercancel"]) canvas.addEventListener(type, (event) => fingers.delete(event.pointerId));
  // The first click of a double click moves the map, so the second would land on something else.
  canvas.addEventListener("click", (event) => {
    if (dragged >= 5 || event.detail > 1) return;
    const { node = null, community } = itemAt(event);
    if (community === undefined) onPick(node);
    else onPickCommunity(community);
  });
  canvas.addEventListener("pointerleave", () => onHover(null));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    onHover(null);
    moveBy(0, 0, Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const move = {
      ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60],
      "+": [0, 0, 1.5], "=": [0, 0, 1.5], "-": [0, 0, 1 / 1.5],
    }[event.key];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return; // those are the browser's
    event.preventDefault();
    moveBy(...move);
  });
  new ResizeObserver(() => {
    ({ clientWidth: width, clientHeight: height } = canvas);
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    if (width && height) paint();
  }).observe(canvas);

  return {
    paintOn,
    colourBy(colourOf) {
      colourBy(colourOf);
      repaint();
    },
    // The communities that have nodes in view, those with the most first.
    communitiesInView() {
      const shown = communities.map(({ members }) => members.filter((node) => isLit(node) && isInside(screenX(node), screenY(node))).length);
      return [...shown.keys()].filter((index) => shown[index]).sort((a, b) => shown[b] - shown[a]);
    },
    zoomBy: (factor) => moveBy(0, 0, factor),
    showAll: () => flyTo({ x: 0, y: 0, zoom: 1 }),
    // Fit the view to the nodes that are lit, with a margin for their names.
    flyToLit() {
      if (!lit?.size) return;
      const span = (values) => [...lit].reduce(([low, high], node) => [Math.min(low, values[node]), Math.max(high, values[node])], [Infinity, -Infinity]);
      const [left, right] = span(nodes.x), [low, high] = span(nodes.y);
      const fitting = (0.85 * Math.min(width / (right - left), height / (high - low)) * view.zoom) / scale();
      flyTo({ x: (left + right) / 2, y: (low + high) / 2, zoom: Math.max(Math.min(fitting, closest() / 3), 0.5) });
    },
    // Whether a node in view has no colour of its own.
    hasGreyInView: () => drawingOrder.some((node) => slicesOf[node][0] === GREY && isLit(node) && isInside(screenX(node), screenY(node))),
    grey: () => (lit ? LIT_GREY : GREY),
    highlight(members, node = null) {
      [lit, chosen] = [members && new Set(members), node];
      canvas.dataset.lit = lit?.size ?? "";
      repaint();
    },
  };
}
