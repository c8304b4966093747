// Finding room for names on the map: on no other name, and on as few dots as can be.
/* exported createRoom */
"use strict";

// Each dot is { node, x, y, r }. A box is { x, y, half, size }: its middle, half its width, and its height.
function createRoom(width, height, dots) {
  const CELL = 32;
  const boxes = [], dotsByCell = new Map(), boxesByCell = new Map();

  function* cellsOf({ x, y, half, size }) {
    for (let row = Math.floor((y - size / 2) / CELL); row * CELL <= y + size / 2; row++) {
      for (let column = Math.floor((x - half) / CELL); column * CELL <= x + half; column++) yield row * 4096 + column;
    }
  }
  function enter(byCell, box) {
    for (const cell of cellsOf(box)) {
      if (!byCell.has(cell)) byCell.set(cell, []);
      byCell.get(cell).push(box);
    }
  }
  function meeting(byCell, box) {
    const near = new Set([...cellsOf(box)].flatMap((cell) => byCell.get(cell) ?? []));
    const meets = ({ x, y, half, size }) => Math.abs(x - box.x) < half + box.half && Math.abs(y - box.y) < (size + box.size) / 2;
    return [...near].filter(meets);
  }
  for (const dot of dots) enter(dotsByCell, { ...dot, half: dot.r, size: 2 * dot.r });

  return {
    boxes,
    dotsUnder: (box) => meeting(dotsByCell, box),
    // Take the free box of least cost, the earliest in a tie. It gives nothing if none is free.
    take(candidates, costOf, owner) {
      let best, least = Infinity;
      for (const candidate of candidates) {
        const { x, y, half, size } = candidate;
        if (x < 0 || x > width || y < size / 2 || y > height - size / 2) continue;
        const box = { ...candidate, ...owner, x: Math.max(half, Math.min(x, width - half)) };
        const cost = meeting(boxesByCell, box).length ? Infinity : costOf(box);
        if (cost < least) [best, least] = [box, cost];
        if (least === 0) break;
      }
      if (best) {
        boxes.push(best);
        enter(boxesByCell, best);
      }
      return best;
    },
  };
}
