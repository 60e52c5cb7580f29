// The map: its two arrangements, and zooming, panning and picking.

// treePoints puts each gateway on top of its tree: a column for each leaf, and a row for each depth.
function treePoints() {
  const points = nodes.map(() => [0, 0]);
  const visited = [];
  let leaves = 0;
  for (const stack = [...gateways].reverse(); stack.length > 0; ) {
    const i = stack.pop();
    visited.push(i);
    points[i] = [children[i].length === 0 ? leaves++ : 0, isGateway(i) ? 0 : points[parents[i]][1] + 1];
    for (const child of [...children[i]].reverse()) stack.push(child);
  }
  for (const i of visited.reverse()) {
    if (children[i].length > 0) points[i][0] = (points[children[i][0]][0] + points[children[i].at(-1)][0]) / 2;
  }
  return points;
}

function boxAround(points) {
  const [left, top] = [0, 1].map((axis) => smallest(points, (p) => p[axis]));
  const [right, bottom] = [0, 1].map((axis) => largest(points, (p) => p[axis]));
  return { centre: [(left + right) / 2, (top + bottom) / 2], size: [right - left, bottom - top] };
}

function createMap() {
  const canvas = byId("map");
  const backdrop = document.createElement("canvas"); // the links, redrawn only when the camera moves
  const inset = nodes.length <= 20 ? 42 : 28; // pixels around the drawing
  const widestSpacing = 170; // pixels between neighbours, when there are few
  const maxZoom = 500;
  const layers = ["quality", "hearing", "backups"];
  const arrangements = { map: { points: data.points, spacing: data.spacing }, tree: { points: treePoints(), spacing: 1 } };
  let arrangement, box, zoom, centre, scene, labels;

  const room = () => [canvas.clientWidth, canvas.clientHeight].map((size) => Math.max(size - 2 * inset, 1));

  // scales gives the pixels per unit on each axis. Only the tree is stretched, and only until it has room.
  function scales(level = zoom) {
    const fits = room().map((pixels, axis) => Math.min(pixels / box.size[axis], widestSpacing / arrangement.spacing));
    return fits.map((fit) => (arrangement === arrangements.tree ? Math.min(level * fit, widestSpacing) : level * Math.min(...fits)));
  }

  function look(newZoom, newCentre) {
    zoom = clamp(newZoom, 1, maxZoom);
    centre = newCentre.map((c, axis) => clamp(c, box.centre[axis] - box.size[axis] / 2, box.centre[axis] + box.size[axis] / 2));
    canvas.style.touchAction = zoom > 1 ? "none" : "";
    scene = null;
    update({});
  }

  const fit = () => look(1, box.centre);
  const pan = (...pixels) => look(zoom, scales().map((scale, axis) => centre[axis] + pixels[axis] / scale));

  // zoomBy keeps still the point that is offset pixels from the canvas's middle.
  function zoomBy(factor, offset = [0, 0]) {
    if (zoom * factor <= 1) return fit();
    const level = Math.min(zoom * factor, maxZoom);
    const [before, after] = [scales(), scales(level)];
    look(level, centre.map((c, axis) => c + offset[axis] / before[axis] - offset[axis] / after[axis]));
  }

  // frame zooms to the given nodes and a little of their surroundings.
  function frame(list) {
    const target = boxAround(list.map((i) => arrangement.points[i]));
    const gains = scales().map((scale, axis) => room()[axis] / (scale * (target.size[axis] + 4 * arrangement.spacing)));
    const wanted = zoom * Math.min(...gains);
    return wanted > 1 ? look(wanted, target.centre) : fit();
  }

  function arrange(name) {
    arrangement = arrangements[name];
    box = boxAround(arrangement.points);
    for (const other of Object.keys(arrangements)) byId(`view-${other}`).setAttribute("aria-pressed", other === name);
    byId("placement").hidden = name !== "map";
    fit();
  }

  function draw(keys) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const pen = blank(canvas, width, height);
    if (!scene || scene.width !== width || scene.height !== height || ["selected", "theme", ...layers].some((key) => keys.has(key))) {
      const [scaleX, scaleY] = scales();
      const at = arrangement.points.map(([x, y]) => [width / 2 + (x - centre[0]) * scaleX, height / 2 + (y - centre[1]) * scaleY]);
      const radius = clamp(0.34 * arrangement.spacing * Math.min(scaleX, scaleY), leastRadius, nodes.length <= 20 ? 16 : 11);
      scene = { width, height, at, radius, otherLinks: arrangement === arrangements.map };
      scene.shown = worthDrawing(scene, data.order, (i) => at[i]);
      drawLinks(blank(backdrop, width, height), scene);
      labels = placeNames(pen, scene);
    }
    pen.drawImage(backdrop, 0, 0, width, height);
    drawSlot(pen, scene);
    drawNames(pen, labels);
    if (data.scale > 0 && arrangement === arrangements.map) drawScaleBar(pen, scene, data.scale / scales()[0]);
  }

  function nodeUnder({ offsetX, offsetY }) {
    let [found, reach] = [-1, Math.max(scene?.radius ?? 0, 6) + 4];
    scene?.at.forEach(([x, y], i) => {
      const distance = Math.hypot(x - offsetX, y - offsetY);
      if (distance < reach) [found, reach] = [i, distance];
    });
    return found;
  }

  let drag = null;
  const slop = 4; // pixels that a click may move
  const fromMiddle = (event) => [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, y: event.clientY, moved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!drag) {
      const i = nodeUnder(event);
      canvas.title = i < 0 ? "" : names[i];
      canvas.style.cursor = i < 0 ? "" : "pointer";
    } else if (drag.moved || Math.hypot(drag.x - event.clientX, drag.y - event.clientY) > slop) {
      pan(drag.x - event.clientX, drag.y - event.clientY);
      drag = { x: event.clientX, y: event.clientY, moved: true };
    }
  });
  canvas.addEventListener("pointerup", (event) => drag && !drag.moved && update({ selected: nodeUnder(event) }));
  canvas.addEventListener("lostpointercapture", () => (drag = null));
  canvas.addEventListener("dblclick", (event) => zoomBy(2, fromMiddle(event)));
  canvas.addEventListener("wheel", (event) => {
    // A plain wheel scrolls the page. A pinch on a touchpad arrives with ctrlKey set.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-clamp(event.deltaY, -40, 40) / 100), fromMiddle(event));
  }, { passive: false });

  for (const name of Object.keys(arrangements)) byId(`view-${name}`).onclick = () => arrange(name);
  byId("zoom-in").onclick = () => zoomBy(1.6);
  byId("zoom-out").onclick = () => zoomBy(1 / 1.6);
  byId("zoom-fit").onclick = fit;
  byId("zoom-bottleneck")?.addEventListener("click", () => frame(data.bottleneck.flatMap((i) => [i, parents[i]])));

  // Many more interfering pairs than this would bury the tree, so they wait to be asked for.
  if (byId("show-hearing")) byId("show-hearing").checked = data.hearing.length <= 100;
  // Links can show their quality or their tree, but not both.
  if (byId("show-quality")) byId("show-quality").checked = !data.trees;
  for (const layer of layers) {
    const box = byId(`show-${layer}`);
    state[layer] = box?.checked ?? false;
    box?.addEventListener("change", () => update({ [layer]: box.checked }));
  }

  arrange("map");
  views.push(draw);
  // reveal brings a node into the picture if it is outside.
  const reveal = (i) => scene && !inView(scene, scene.at[i]) && look(zoom, arrangement.points[i]);
  return { pan, reveal };
}
