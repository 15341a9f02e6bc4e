// ipywidgets gives no names to slider handles or images, so screen readers get them from here.

function nameControls(panel, label) {
  function set(element, key, value) {
    if (element?.getAttribute(key) !== value) element?.setAttribute(key, value);
  }
  set(panel, "role", "group");
  set(panel, "aria-label", label);
  set(panel.querySelector(".lv-picture"), "alt", `${label}. The text below describes it.`);
  set(panel.querySelector(".lv-readout"), "aria-live", "polite");
  // Otherwise JupyterLab takes these keys: an arrow changes cell, and "1" makes a heading.
  for (const control of panel.querySelectorAll("select, [type=checkbox], .noUi-handle")) {
    set(control, "data-lm-suppress-shortcuts", "true");
  }
  for (const slider of panel.querySelectorAll(".widget-slider")) {
    const name = slider.querySelector("label").textContent;
    set(slider.querySelector(".noUi-handle"), "aria-label", name);
  }
  for (const row of panel.querySelectorAll(".lv-row")) {
    const text = row.lastElementChild;
    if (!text) continue;
    text.id ||= `lv-${Math.random().toString(36).slice(2)}`;
    set(row.querySelector("button, select, input"), "aria-describedby", text.id);
  }
}

function render({ model, el }) {
  let timer, observer;
  // The panel is put together piece by piece, so wait for it, and then for its late pieces.
  function watch() {
    const panel = el.closest(".lv-panel");
    if (!panel) {
      timer = setTimeout(watch, 50);
      return;
    }
    const name = () => nameControls(panel, model.get("label"));
    name();
    observer = new MutationObserver(name);
    observer.observe(panel, { childList: true, subtree: true });
  }
  watch();
  return () => {
    clearTimeout(timer);
    observer?.disconnect();
  };
}

export default { render };
