// Builds the views, and ties the keyboard to them.

const map = createMap();
const player = createPlayer();
createPanels(map);
createChart();
if (data.channelCount > 1) createChannelChart();
views.push(drawPlots);

// actionFor returns what a key does, unless the focused control or the browser has its own use for it.
function actionFor({ key, target, shiftKey, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey || target.matches("select, #find")) return undefined;
  const press = (id) => () => byId(id).click();
  const onMap = target.id === "map";
  const step = 80; // pixels
  const direction = { ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowUp: [0, -step], ArrowDown: [0, step] }[key];
  if (shiftKey && direction) return onMap && (() => map.pan(...direction));
  return {
    " ": !target.matches("button, [type=checkbox]") && press("play"),
    ArrowLeft: press("back"),
    ArrowRight: press("next"),
    Home: onMap && (() => player.goTo(0)),
    End: onMap && (() => player.goTo(slotCount)),
    "+": press("zoom-in"),
    "=": press("zoom-in"),
    "-": press("zoom-out"),
    0: press("zoom-fit"),
    Escape: () => update({ selected: -1 }),
  }[key];
}

document.addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});

// redrawAll draws at once, since a page that is being printed gets no more frames.
function redrawAll() {
  readColours();
  document.body.style.setProperty("--header", `${document.querySelector("header").offsetHeight}px`);
  for (const view of views) view(new Set(["theme", ...Object.keys(state)]));
}

addEventListener("resize", redrawAll);
for (const query of ["(prefers-color-scheme: dark)", "print"]) matchMedia(query).addEventListener("change", redrawAll);
redrawAll();
