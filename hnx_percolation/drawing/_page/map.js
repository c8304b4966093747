// The map: the layout on a canvas, with zoom, pan and as many names as there is room for.
/* exported createMap, GREY */
"use strict";

const GREY = "#c8c8c8"; // of a node that has no community, or no value

function createMap(canvas, data, { onPick, onPickCommunity, onHover }) {
  const { nodes, communities, links } = data;
  let context = canvas.getContext("2d"); // that of a larger canvas while a picture is saved
  const FONT = "system-ui, sans-serif", MAX_NAMES = 250, CELL = 8, FEW_LINKS = 3000, PALE = 0.12;
  const count = nodes.label.length;
  const mostEdges = nodes.degree.reduce((a, b) => Math.max(a, b), 1);
  const bulk = nodes.degree.map((degree) => 0.55 + 0.75 * (degree / mostEdges) ** 0.35);
  let byColour, hasPies;

  // Without a function from nodes to colours, they have those of their communities.
  function colourBy(colourOf) {
    [byColour, hasPies] = [new Map(), !colourOf];
    nodes.communities.forEach((own, node) => {
      const colour = (colourOf ? colourOf(node) : communities[own[0]]?.colour) ?? GREY;
      if (!byColour.has(colour)) byColour.set(colour, []);
      byColour.get(colour).push(node);
    });
  }
  colourBy(null);

  let width = 0, height = 0, view = { x: 0, y: 0, zoom: 1 };
  let lit = null, chosen = null; // the nodes that stand out, and the one with a ring
  let nameBoxes = []; // where the communities' names were last written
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

  function paintNodes() {
    for (const [colour, members] of byColour) {
      for (const node of members) {
        const x = screenX(node), y = screenY(node), r = radius(node);
        if (!isInside(x, y)) continue;
        context.globalAlpha = isLit(node) ? 1 : PALE;
        context.fillStyle = colour;
        if (r * pixelRatio < 1.8) {
          context.fillRect(x - r, y - r, 2 * r, 2 * r);
          continue;
        }
        const own = nodes.communities[node].slice(0, hasPies ? 8 : 0), turn = (2 * Math.PI) / (own.length || 1);
        for (let slice = 0; slice < (own.length || 1); slice++) {
          if (slice) context.fillStyle = communities[own[slice]].colour;
          context.beginPath();
          if (own.length > 1) context.moveTo(x, y);
          context.arc(x, y, r, slice * turn, (slice + 1) * turn);
          context.fill();
        }
      }
    }
    context.globalAlpha = 1;
    if (chosen === null) return;
    context.beginPath();
    context.arc(screenX(chosen), screenY(chosen), radius(chosen) + 3, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: "#000", lineWidth: 2 }).stroke();
  }

  function paintNames() {
    const columns = Math.ceil(width / CELL) + 1, taken = new Uint8Array(columns * Math.ceil(height / CELL + 1));
    let written = 0;
    // It gives the text's place, or nothing if there was no room.
    function write(whole, x, y, size, weight) {
      if (x < 0 || x > width || y < size || y > height - size) return;
      if (taken[Math.floor(y / CELL) * columns + Math.floor(x / CELL)]) return;
      const text = whole.length > 40 ? whole.slice(0, 39) + "…" : whole;
      context.font = `${weight} ${size}px ${FONT}`;
      const half = context.measureText(text).width / 2 + 4, cells = [];
      x = Math.max(half, Math.min(x, width - half));
      for (let row = Math.floor((y - size * 0.7) / CELL); row * CELL < y + size * 0.7; row++) {
        for (let at = Math.floor((x - half) / CELL); at * CELL < x + half; at++) cells.push(row * columns + at);
      }
      if (cells.some((cell) => taken[cell])) return;
      for (const cell of cells) taken[cell] = 1;
      context.strokeText(text, x, y);
      context.fillText(text, x, y);
      written++;
      return { x, y, half, size };
    }
    const name = (node, weight) => {
      const size = Math.round(7.5 + 5 * bulk[node]);
      write(nodes.shortLabel[node] ?? nodes.label[node], screenX(node), screenY(node) - radius(node) - size / 2, size, weight);
    };
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 3 });
    Object.assign(context, { strokeStyle: "#ffffffd8", fillStyle: "#1a1a1a" });
    if (chosen !== null) name(chosen, 700);
    nameBoxes = [];
    for (const [index, { isNamed, name: text, members }] of lit ? [] : communities.entries()) {
      if (!isNamed || !members.length) continue;
      const box = write(text, screenX(members[0]), screenY(members[0]) + 14, 14, 700);
      if (box) nameBoxes.push({ index, ...box });
    }
    // Where nodes are specks, a name for each gap would hide them all.
    const most = Math.min(MAX_NAMES, (width * height) / (data.spacing * scale() < 12 ? 9000 : 2500));
    for (const node of data.byImportance) {
      if (written >= most) break;
      if (isLit(node) && node !== chosen) name(node, 400);
    }
  }

  function paintOn(target, ratio) {
    const own = context;
    [context, pixelRatio] = [target, ratio];
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    paintLinks();
    paintNodes();
    paintNames();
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

  function nodeAt({ offsetX, offsetY }) {
    let best = null, least = 4;
    for (let node = 0; node < count; node++) {
      const gap = Math.hypot(screenX(node) - offsetX, screenY(node) - offsetY) - radius(node);
      if (gap < least) [best, least] = [node, gap];
    }
    return best;
  }

  function communityAt({ offsetX, offsetY }) {
    const box = nameBoxes.find(({ x, y, half, size }) => Math.abs(offsetX - x) <= half && Math.abs(offsetY - y) <= size / 2);
    return box?.index ?? null;
  }

  const fingers = new Map();
  let dragged = 0;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
    dragged = 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const { pointerId, offsetX: x, offsetY: y } = event, before = fingers.get(pointerId);
    const isOnName = !before && communityAt(event) !== null;
    onHover(before || isOnName ? null : nodeAt(event), x, y);
    if (isOnName) canvas.style.cursor = "pointer";
    if (!before) return;
    const other = [...fingers.values()].find((finger) => finger !== before);
    fingers.set(pointerId, [x, y]);
    dragged += Math.hypot(x - before[0], y - before[1]);
    if (!other) return moveBy(x - before[0], y - before[1]);
    const apart = ([px, py]) => Math.hypot(px - other[0], py - other[1]) || 1;
    moveBy(0, 0, apart([x, y]) / apart(before), ...other);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!fingers.delete(event.pointerId) || dragged >= 5) return;
    const community = communityAt(event);
    if (community === null) onPick(nodeAt(event));
    else onPickCommunity(community);
  });
  canvas.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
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
    if (!move) return;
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
    hasGreyInView: () => (byColour.get(GREY) ?? []).some((node) => isLit(node) && isInside(screenX(node), screenY(node))),
    highlight(members, node = null) {
      [lit, chosen] = [members && new Set(members), node];
      canvas.dataset.lit = lit?.size ?? "";
      repaint();
    },
  };
}
