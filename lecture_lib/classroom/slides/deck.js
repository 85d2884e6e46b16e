// MathJax reads this when it loads. The deck starts once the formulas have their sizes.
window.MathJax = {
  // The speaker's window gets a copy of the notes, so each formula must hold its own glyphs.
  svg: { fontCache: "local" },
  // The menu's options would fetch more code, and the speaker's window would show MathML twice.
  options: { enableMenu: false },
  startup: {
    async pageReady() {
      await MathJax.startup.defaultPageReady();
      document.querySelectorAll(".notes mjx-assistive-mml").forEach((copy) => copy.remove());
      await Reveal.initialize({
        width: 1280,
        height: 720,
        margin: 0,
        maxScale: 4,
        center: false,
        display: "flex",
        hash: true,
        slideNumber: "c/t",
        transition: "none",
        controlsTutorial: false,
        scrollActivationWidth: null,
        plugins: [RevealNotes],
      });
      shareKeysWithControls();
    },
  },
};

// After a figure's control has been touched, the arrows move it, and the deck keeps its own keys.
function shareKeysWithControls() {
  // G would ask for the number of a slide, and in a menu it is more likely to mean Gumbel.
  const ofControl = /^(Arrow.*|Home|End|Tab|Enter|Shift|Alt|Control|Meta|g|G)$/;
  for (const controls of document.querySelectorAll(".live-controls")) {
    // The neighbouring slides are laid out unseen, and Tab must not reach their controls.
    const followSlide = () => (controls.inert = !Reveal.getCurrentSlide().contains(controls));
    followSlide();
    Reveal.on("slidechanged", followSlide);
    controls.dataset.preventSwipe = "";
    controls.addEventListener("input", (event) => event.target.focus()); // a touch gives no focus
    controls.addEventListener("keydown", (event) => {
      if (ofControl.test(event.key)) return event.stopPropagation();
      if (/^( |Page.*)$/.test(event.key)) event.preventDefault(); // or the control would act too
      event.target.blur(); // reveal.js ignores keys while a control has the focus
    });
  }
}
