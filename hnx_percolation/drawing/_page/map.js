// The map: the layout on a canvas, with zoom, pan and as many names as there is room for.
/* global createRoom */
/* exported createMap, GREY */
"use strict";

const GREY = "#c8c8c8"; // of a node that has no community, or no value

function createMap(canvas, data, { onPick, onPickCommunity, onHover }) {
  const { nodes, communities, links } = data;
  let context = canvas.getContext("2d"); // that of a larger canvas while a picture is saved
  const FONT = "system-ui, sans-serif", MAX_NAMES = 250, FEW_LINKS = 3000;
  const LIT_GREY = "#666666"; // among faded nodes, the usual grey would not stand out
  const FADED = 0.14; // the share of its colour that a node keeps when others are lit
  const MAX_UNNAMED = 12, PLACES_TO_TRY = 30; // for the names of communities
  const N_FIRST = 12; // the busiest nodes in view, which get room before any community does
  const LARGE = 0.9, SPECK = 2; // the bulk of a large dot, and the radius below which a name may cover one
  const count = nodes.label.length;
  const mostEdges = nodes.degree.reduce((a, b) => Math.max(a, b), 1);
  const bulk = nodes.degree.map((degree) => 0.55 + 0.75 * (degree / mostEdges) ** 0.35);
  const added = communities.map(({ members, coreSize }) => new Set(members.slice(coreSize)));
  const places = communities.map(({ members }) => nearestToTheirMiddle(members));
  // The user's own names get room first.
  const byNaming = [...communities.keys()].sort((a, b) => communities[b].isNamed - communities[a].isNamed);
  let slicesOf, drawingOrder; // each node's colours, and the nodes by colour, which is quicker
  let isByCommunity;

  function nearestToTheirMiddle(members) {
    const median = (values) => members.map((node) => values[node]).sort((a, b) => a - b)[members.length >> 1];
    const x = median(nodes.x), y = median(nodes.y);
    const distance = (node) => Math.hypot(nodes.x[node] - x, nodes.y[node] - y);
    return [...members].sort((a, b) => distance(a) - distance(b)).slice(0, PLACES_TO_TRY);
  }

  // Without a function from nodes to colours, they have those of their communities.
  function colourBy(colourOf) {
    isByCommunity = !colourOf;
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

  const shortened = (text) => (text.length > 40 ? text.slice(0, 39) + "…" : text);
  const isOnDot = (box) => (dot) => Math.hypot(dot.x - box.x, dot.y - box.y) <= dot.r + 1;

  // A node's name goes above its dot, or else on the side where it covers least.
  function writeNodeName(room, node, weight) {
    const fontSize = Math.round(7.5 + 5 * bulk[node]), text = shortened(nodes.shortLabel[node] ?? nodes.label[node]);
    context.font = `${weight} ${fontSize}px ${FONT}`;
    const half = context.measureText(text).width / 2 + 3, size = fontSize + 2;
    const across = radius(node) + half, up = radius(node) + size / 2;
    const shifts = [[0, -up], [0, up], [across, 0], [-across, 0], [half, -up], [-half, -up], [half, up], [-half, up]];
    const candidates = shifts.map(([dx, dy]) => ({ x: screenX(node) + dx, y: screenY(node) + dy, half, size }));
    function costOf(box) {
      const others = room.dotsUnder(box).filter((dot) => dot.node !== node);
      if (others.some(isOnDot(box))) return Infinity; // it would be read as that dot's name
      return others.reduce((sum, dot) => sum + bulk[dot.node], 0);
    }
    const box = room.take(candidates, costOf, { node });
    if (!box) return;
    Object.assign(context, { strokeStyle: "#ffffffd8", fillStyle: "#1a1a1a", lineWidth: 3 });
    context.strokeText(text, box.x, box.y);
    context.fillText(text, box.x, box.y);
  }

  // A community's name is in a frame of its colour, near its middle and off the large dots of others.
  function writeCommunityName(room, community) {
    const { isNamed, nameOnMap, colour } = communities[community], text = shortened(nameOnMap);
    context.font = `italic 700 13px ${FONT}`;
    const half = context.measureText(text).width / 2 + 6, size = 20;
    const beside = (shift) => places[community].map((node) => ({ x: screenX(node), y: screenY(node) + shift, half, size }));
    const isLargeStranger = ({ node }) => bulk[node] > LARGE && !nodes.communities[node].includes(community);
    function costOf(box) {
      const nStrangers = room.dotsUnder({ ...box, size: size + 12 }).filter(isLargeStranger).length;
      if (nStrangers && !isNamed) return Infinity;
      const under = room.dotsUnder(box);
      return 1000 * nStrangers + 100 * under.some(isOnDot(box)) + under.length;
    }
    const box = room.take([20, -20, 42, -42].flatMap(beside), costOf, { community });
    if (!box) return false;
    context.beginPath();
    context.rect(box.x - half + 1, box.y - size / 2 + 1, 2 * half - 2, size - 2);
    Object.assign(context, { fillStyle: "#ffffffd8", strokeStyle: isByCommunity ? colour : "#666", lineWidth: 2 });
    context.fill();
    context.stroke();
    context.fillStyle = "#1a1a1a";
    context.fillText(text, box.x, box.y);
    return true;
  }

  function paintNames() {
    const inView = data.byImportance.filter((node) => isLit(node) && isInside(screenX(node), screenY(node)));
    const dots = inView.filter((node) => radius(node) >= SPECK).map((node) => ({ node, x: screenX(node), y: screenY(node), r: radius(node) }));
    const room = createRoom(width, height, dots), waiting = inView.filter((node) => node !== chosen);
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    if (chosen !== null) writeNodeName(room, chosen, 700);
    for (const node of waiting.splice(0, N_FIRST)) writeNodeName(room, node, 400);
    if (!lit) {
      let nUnnamed = 0;
      for (const community of byNaming) {
        const { isNamed } = communities[community];
        if (!isNamed && nUnnamed === MAX_UNNAMED) break;
        if (writeCommunityName(room, community) && !isNamed) nUnnamed++;
      }
    }
    // Where nodes are specks, a name for each gap would hide them all.
    const most = Math.min(MAX_NAMES, (width * height) / (data.spacing * scale() < 12 ? 9000 : 2500));
    for (const node of waiting.slice(0, 4 * MAX_NAMES)) {
      if (room.boxes.length >= most) break;
      writeNodeName(room, node, 400);
    }
    return room.boxes;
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

  // The nearest of the lit or of the faded nodes, within so many pixels of its dot.
  function nodeAt({ offsetX, offsetY }, isLitOne, reach) {
    let best, least = Infinity;
    for (let node = 0; node < count; node++) {
      const distance = Math.hypot(screenX(node) - offsetX, screenY(node) - offsetY);
      if (distance < least && distance <= radius(node) + reach && isLit(node) === isLitOne) [best, least] = [node, distance];
    }
    return best;
  }

  // A direct hit on a dot comes first, then a written name, and then a dot nearby. Lit ones win.
  function itemAt(event) {
    const within = (reach) => nodeAt(event, true, reach) ?? nodeAt(event, false, reach);
    const isOn = ({ x, y, half, size }) => Math.abs(event.offsetX - x) <= half && Math.abs(event.offsetY - y) <= size / 2;
    const hit = within(0);
    return hit === undefined ? (nameBoxes.find(isOn) ?? { node: within(4) }) : { node: hit };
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
    // It gives a function that brings back the present view, with what is lit.
    snapshot() {
      const before = { view, lit, chosen };
      return () => {
        this.highlight(before.lit, before.chosen);
        flyTo(before.view);
      };
    },
  };
}
