// Formulas are typeset after the browser has jumped to an anchor, and push it away. So jump again,
// unless the reader has begun to move about.
{
  let hasMoved = false;
  for (const action of ["wheel", "touchstart", "keydown", "pointerdown"])
    addEventListener(action, () => (hasMoved = true), { once: true, passive: true });
  addEventListener("load", async () => {
    if (performance.getEntriesByType("navigation")[0]?.type !== "navigate") return;
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    if (!hasMoved) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
  });
}

// On a phone, the contents open in a drawer, which would go on covering the place that was chosen.
document.addEventListener("click", (event) => {
  if (event.target.closest("a[href^='#']")) event.target.closest("dialog")?.close();
});
