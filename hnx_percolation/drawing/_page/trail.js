// The way back through what the panel has shown, by a button and by the browser's own Back.
/* exported createTrail */
"use strict";

// snapshot() gives a function that puts back what is shown now.
function createTrail(button, snapshot) {
  // In a notebook's frame, the browser's Back stays the notebook's.
  const usesBrowser = window === window.top;
  const visit = Math.random(); // tells these entries from those of before a reload
  const restorers = [];
  let position = 0;
  if (usesBrowser) history.replaceState({ visit, position }, "");

  function goTo(target) {
    if (target === position || !restorers[target]) return;
    restorers[position] = snapshot();
    position = target;
    restorers[position]();
    button.disabled = position === 0;
  }
  addEventListener("popstate", ({ state }) => goTo(state?.visit === visit ? state.position : 0));
  button.onclick = () => (usesBrowser ? history.back() : goTo(position - 1));

  return {
    // Call this before the panel shows something else.
    advance() {
      restorers.splice(position, Infinity, snapshot());
      position++;
      button.disabled = false;
      if (usesBrowser) history.pushState({ visit, position }, "");
    },
  };
}
