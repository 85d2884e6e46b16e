// Paper is white, and cannot be unfolded: print in the light theme, with the proofs open.
addEventListener("beforeprint", () => {
  const page = document.documentElement.dataset, theme = page.theme;
  const folded = document.querySelectorAll(".bd-article details:not([open])");
  const proofs = [...folded].filter((part) => /\bproof/i.test(part.firstElementChild.textContent));
  const show = (colours, open) => {
    page.theme = colours;
    proofs.forEach((proof) => (proof.open = open));
  };
  show("light", true);
  addEventListener("afterprint", () => show(theme, false), { once: true });
});
