// What an explorer does in the browser: it takes clicks in the phase plane, and plays the run.
// Python draws the picture. This lays a transparent drawing over it, in the picture's own pixels.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const STEP_SECONDS = 1 / 3; // how much one press plays, for those who ask for reduced motion
const PARTS = `
  <svg class="lv-overlay">
    <rect class="lv-plane"/>
    <circle class="lv-start" r="9" tabindex="0" role="application" data-lm-suppress-shortcuts="true"
      aria-label="The start, in the phase plane. The arrow keys move it."/>
    <g class="lv-dots" aria-hidden="true" display="none">
      <line/><text> </text>
      <circle class="lv-prey" r="6"/><circle class="lv-predator" r="6"/><circle class="lv-both" r="7"/>
    </g>
  </svg>
  <button class="jupyter-button lv-play" title="Follow the run with a dot"></button>`;

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

// The pixel at which an Axes shows the point (x, y).
function pixel(axes, x, y) {
  return {
    cx: axes.left + (axes.width * x) / axes.x_span,
    cy: axes.top + axes.height * (1 - y / axes.y_span),
  };
}

// The two populations, when a given share of the run has gone by.
function populations(track, share) {
  const last = track.byteLength / 16 - 1; // each row is two numbers of 8 bytes
  const row = Math.min(Math.floor(share * last), last - 1);
  const beyond = share * last - row;
  const read = (row, column) => track.getFloat64(16 * row + 8 * column, true);
  return [0, 1].map((column) => (1 - beyond) * read(row, column) + beyond * read(row + 1, column));
}

function takeClicksAndKeys(model, el) {
  const plane = el.querySelector(".lv-plane");
  const start = el.querySelector(".lv-start");

  function report(event, held) {
    const box = plane.getBoundingClientRect();
    const { x_span, y_span } = model.get("frame").phase;
    const inside = (share) => Math.min(Math.max(share, 0), 1);
    const x = x_span * inside((event.clientX - box.left) / box.width);
    const y = y_span * inside((box.bottom - event.clientY) / box.height);
    // The time makes a second click on the same spot count as a change.
    model.set("pointer", { place: [x, y], held, time: event.timeStamp });
    model.save_changes();
  }
  let latest = null; // the newest event of the drag that is under way
  plane.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    event.preventDefault();
    plane.setPointerCapture(event.pointerId);
    start.focus({ preventScroll: true, focusVisible: false });
    report((latest = event), true);
  });
  plane.addEventListener("pointermove", (event) => latest && report((latest = event), true));
  plane.addEventListener("lostpointercapture", () => {
    if (latest) report(latest, false);
    latest = null;
  });

  start.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    model.set("presses", model.get("presses").map((count, i) => count + arrow[i]));
    model.save_changes();
  });

  return function placeTargets({ phase, start: [x, y] }) {
    set(plane, { x: phase.left, y: phase.top, width: phase.width, height: phase.height });
    set(start, pixel(phase, x, y));
  };
}

function makePlayer(model, el) {
  const button = el.querySelector(".lv-play");
  const dots = el.querySelector(".lv-dots");
  const [line, clock, prey, predator, both] = dots.children;
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let share = null; // how much of the run has been played, or null with no dots on show
  let request = null; // the next frame of the animation, while it plays

  function showDots() {
    const { series, phase, track, first_time, time_unit } = model.get("frame");
    button.disabled = !track;
    set(dots, { display: share === null || !track ? "none" : "inline" });
    if (share === null || !track) return;
    const elapsed = share * series.x_span;
    const [x, y] = populations(track, share);
    set(prey, pixel(series, elapsed, x));
    set(predator, pixel(series, elapsed, y));
    set(both, pixel(phase, x, y));
    const { cx } = pixel(series, elapsed, 0);
    set(line, { x1: cx, x2: cx, y1: series.top, y2: series.top + series.height });
    set(clock, { x: series.left + series.width - 6, y: series.top + 16 });
    const places = Math.min(Math.max(2 - Math.floor(Math.log10(series.x_span)), 0), 20);
    clock.firstChild.data = `t = ${(first_time + elapsed).toFixed(places)} ${time_unit}`;
  }

  function advance(seconds) {
    share = (share ?? 0) + seconds / model.get("frame").seconds;
    if (share > 1) share = null;
    showDots();
  }

  function play(before) {
    request = requestAnimationFrame((now) => {
      advance(Math.min(now - (before ?? now), 250) / 1000); // a hidden tab gets no frames
      if (share === null) pause();
      else play(now);
    });
  }

  function pause() {
    cancelAnimationFrame(request);
    request = null;
    button.textContent = calm.matches ? "Play a step" : "Play";
  }

  function rewind() {
    pause();
    share = null;
    showDots();
  }

  button.addEventListener("click", () => {
    if (request !== null) return pause();
    if (calm.matches) return advance(share === null ? 0 : STEP_SECONDS);
    button.textContent = "Pause";
    play();
  });
  calm.onchange = pause;
  pause();
  return { showDots, rewind };
}

function render({ model, el }) {
  el.innerHTML = PARTS;
  el.classList.add("lv-scripted");
  const placeTargets = takeClicksAndKeys(model, el);
  const player = makePlayer(model, el);

  function showFrame() {
    const frame = model.get("frame");
    const [width, height] = frame.size;
    set(el.querySelector("svg"), { viewBox: `0 0 ${width} ${height}`, width });
    placeTargets(frame);
    player.showDots();
  }
  model.on("change:frame", showFrame);
  model.on("msg:custom", player.rewind); // the only message is from Reset
  showFrame();
  return player.rewind;
}

export default { render };
