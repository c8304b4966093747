// The page's scripts are joined into one, so each names in a comment what it takes from the others.
const browser = [
  "cancelAnimationFrame", "clearTimeout", "devicePixelRatio", "addEventListener", "document", "matchMedia", "Option", "performance",
  "requestAnimationFrame", "ResizeObserver", "setTimeout", "URL", "history", "window",
];
const rules = [
  "eqeqeq", "no-const-assign", "no-dupe-keys", "no-eval", "no-implied-eval", "no-redeclare", "no-self-assign",
  "no-undef", "no-unreachable", "no-unused-vars", "no-var", "prefer-const", "use-isnan", "valid-typeof",
];

export default [{
  files: ["hnx_percolation/**/*.js"],
  languageOptions: { sourceType: "script", globals: Object.fromEntries(browser.map((name) => [name, "readonly"])) },
  rules: {
    ...Object.fromEntries(rules.map((name) => [name, "error"])),
    // Users' labels must stay text.
    "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }))],
  },
}];
