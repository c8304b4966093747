// Saving the view as a PNG of print quality, with its title and its key beside the map.
/* exported savePicture */
"use strict";

// The key has a heading, and either entries of { colour, text } or a gradient with its ticks.
// It may also have an entry that explains grey.
function savePicture(map, { clientWidth: width, clientHeight: mapHeight }, title, key) {
  const MARGIN = 16, LINE = 20, PIXELS = 4000, FONT = "system-ui, sans-serif";
  const NARROWEST_KEY = 340, WIDEST_KEY = 1200, SWATCH = 18, ENTRY_FONT = "11px";
  const height = Math.max(mapHeight, 300);

  // The key is as wide as the longest name that it can show.
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${ENTRY_FONT} ${FONT}` });
  const lengths = (key.entries ?? []).slice(0, height / LINE).map(({ text }) => ruler.measureText(text).width);
  const needed = Math.ceil(1.02 * Math.max(0, ...lengths)) + SWATCH + 2 * MARGIN;
  const keyWidth = Math.min(Math.max(needed, NARROWEST_KEY), WIDEST_KEY);

  const ratio = PIXELS / Math.max(width + keyWidth, height);
  const canvas = Object.assign(document.createElement("canvas"), {
    width: Math.round((width + keyWidth) * ratio),
    height: Math.round(height * ratio),
  });
  const context = canvas.getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, canvas.width, canvas.height);
  map.paintOn(context, ratio);
  context.fillStyle = "#fff";
  context.fillRect(width, 0, keyWidth, height);

  const left = width + MARGIN, room = keyWidth - 2 * MARGIN;
  let y = MARGIN;
  function write(text, font, x = left, align = "left") {
    Object.assign(context, { font: `${font} ${FONT}`, fillStyle: "#222", textAlign: align, textBaseline: "middle" });
    const fits = (candidate) => context.measureText(candidate).width <= room - (align === "left" ? x - left : 0);
    let letters = [...text].slice(0, 200), shown = letters.join("");
    while (!fits(shown)) shown = `${(letters = letters.slice(0, -1)).join("")}…`;
    context.fillText(shown, x, y + LINE / 2);
  }

  for (const line of title?.match(/\S.{0,33}(?=\s|$)|\S{34}/g)?.slice(0, 4) ?? []) {
    write(line, "700 15px");
    y += LINE;
  }
  write(key.heading, "600 12px");
  y += 1.3 * LINE;
  function writeEntry({ colour, text }) {
    context.fillStyle = colour;
    context.beginPath();
    context.arc(left + 6, y + LINE / 2, 6, 0, 2 * Math.PI);
    context.fill();
    write(text, ENTRY_FONT, left + SWATCH);
    y += LINE;
  }
  if (key.gradient) {
    key.gradient.forEach((colour, at) => {
      context.fillStyle = colour;
      context.fillRect(left + (at * room) / key.gradient.length, y, room / key.gradient.length + 0.5, 14);
    });
    y += 16;
    ["left", "center", "right"].forEach((align, at) => write(key.ticks[at], "12px", left + (at * room) / 2, align));
    y += LINE;
  } else {
    const count = Math.floor((height - y - MARGIN) / LINE) - 2; // two lines are left for what follows
    key.entries.slice(0, count).forEach(writeEntry);
    if (key.entries.length > count) {
      write(`and ${(key.entries.length - count).toLocaleString("en")} more`, ENTRY_FONT);
      y += LINE;
    }
  }
  if (key.grey) writeEntry(key.grey);

  canvas.toBlob((blob) => {
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement("a"), { href, download: "communities.png" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
}
