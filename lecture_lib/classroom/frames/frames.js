// Live figures without a kernel: each setting of the controls has a picture, drawn in advance.
// Pictures are loaded as images, and never with fetch, so that this works from a disk too.
function bringToLife(figure) {
  const picture = figure.querySelector("img");
  const status = figure.querySelector(".live-status");
  const controls = [...figure.querySelectorAll("input[type=range], select")];
  const notices = JSON.parse(figure.dataset.notices);
  const description = picture.alt;
  const stops = controls.map((control) =>
    control.options ? [...control.options].map((o) => o.text) : JSON.parse(control.dataset.stops),
  );
  const setting = () => controls.map((control) => control.selectedIndex ?? Number(control.value));
  // Frames are numbered as if the controls were digits, of which the last changes fastest.
  const frameOf = (places) => places.reduce((sum, place, k) => sum * stops[k].length + place, 0);

  const frames = new Map(); // for each frame that was asked for, the promise of its image
  function load(frame) {
    if (!frames.has(frame)) {
      const image = new Image();
      const loaded = new Promise((resolve, reject) => {
        image.onload = () => resolve(image);
        image.onerror = () => {
          frames.delete(frame); // the next move tries again
          reject();
        };
      });
      image.src = `${figure.dataset.frames}${frame}.webp`;
      frames.set(frame, loaded);
    }
    return frames.get(frame);
  }

  // Load the frames that the next few moves of one control would show, nearest first.
  function loadAhead(k, reach) {
    const places = setting();
    for (let distance = 1; distance <= reach; distance++)
      for (const place of [places[k] + distance, places[k] - distance])
        if (place >= 0 && place < stops[k].length)
          load(frameOf(places.map((old, j) => (j === k ? place : old)))).catch(() => {});
  }

  function showValues() {
    setting().forEach((place, k) => {
      if (controls[k].options) return;
      controls[k].setAttribute("aria-valuetext", stops[k][place]);
      controls[k].nextElementSibling.textContent = stops[k][place];
    });
  }

  async function showFrame() {
    const frame = frameOf(setting());
    const isWanted = () => frame === frameOf(setting()); // frames can arrive out of order
    showValues();
    figure.classList.add("loading");
    const image = await load(frame).catch(() => null);
    if (!isWanted()) return;
    figure.classList.remove("loading");
    figure.classList.toggle("failed", !image);
    if (image) {
      picture.src = image.src;
      picture.alt = notices[frame] ?? description;
      status.textContent = notices[frame] ?? "";
    } else {
      status.textContent = "The picture for this setting could not be loaded.";
    }
  }

  controls.forEach((control, k) => {
    control.disabled = false;
    control.addEventListener("input", () => showFrame().then(() => loadAhead(k, 4)));
    for (const approach of ["pointerenter", "focus"])
      control.addEventListener(approach, () => loadAhead(k, 8));
  });
  showValues();
}

document.addEventListener("DOMContentLoaded", () =>
  document.querySelectorAll(".live[data-frames]").forEach(bringToLife),
);
