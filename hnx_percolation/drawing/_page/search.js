// Finding labels by what a user types, whatever the accents, the punctuation and the case.
/* exported createIndex */
"use strict";

// The letters that Unicode does not take apart into a plain one and a mark.
const PLAIN_LETTERS = { ø: "o", æ: "ae", œ: "oe", ß: "ss", đ: "d", ð: "d", þ: "th", ł: "l", ħ: "h", ı: "i", ŧ: "t", ŋ: "n", ς: "σ" };

// Plain lower-case words with single spaces between. An apostrophe parts no words.
function folded(text) {
  const plain = text.replace(/['’‘ʼʻ`´]/g, "").normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/\P{ASCII}/gu, (letter) => PLAIN_LETTERS[letter] ?? letter).replace(/[^\p{L}\p{N}]+/gu, " ").trim();
}

// It gives a function from the typed text to the matches, each as { item, fit }, the best first.
// The fit is 3 for the label as typed, 2 for it when folded, 1 for the starts of words, and 0 for any part.
// Among equals, the item with more connections comes first.
function createIndex(labels, connections) {
  let entries;
  return (typed) => {
    entries ??= labels.map((label) => folded(label)).map((words) => [` ${words} `, words.replaceAll(" ", "")]);
    const wanted = folded(typed), words = wanted.split(" "), joined = words.join("");
    const literal = typed.trim().toLowerCase();

    function fitOf([spaced, letters], item) {
      if (!wanted) return labels[item].toLowerCase().includes(literal) ? 0 : -1; // only punctuation was typed
      if (!words.every((word) => letters.includes(word))) return -1;
      if (letters === joined) return labels[item].toLowerCase() === literal ? 3 : 2;
      if (words.every((word) => spaced.includes(` ${word}`)) || letters.startsWith(joined)) return 1;
      return 0;
    }
    const matches = entries.map((entry, item) => ({ item, fit: fitOf(entry, item) })).filter(({ fit }) => fit >= 0);
    return matches.sort((a, b) => b.fit - a.fit || connections(b.item) - connections(a.item));
  };
}
