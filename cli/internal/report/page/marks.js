// How the map's links, nodes and names are drawn. A scene has the canvas's width and height, each node's
// place `at` in pixels, the nodes' `radius`, those that are `shown`, and whether to show the links outside the tree.

const leastRadius = 2;
const numberedRadius = 7.5; // the smallest node that has room for its queue's length
const loadOf = (i) => data.sent[i] + (data.sentDown?.[i] ?? 0);
const busiestLink = Math.max(1, largest(nodes, loadOf));
const highestPeak = Math.max(1, largest(nodes, (i) => (isGateway(i) ? 0 : largest(queueLengths[i], (length) => length))));

const segment = (scene, i, j = parents[i]) => [...scene.at[i], ...scene.at[j]];
const nodeRadius = (scene, i) => (isGateway(i) ? Math.max(scene.radius * 1.1, 5.5) : scene.radius);
const inView = (scene, [x1, y1, x2 = x1, y2 = y1]) =>
  Math.max(x1, x2) > -20 && Math.min(x1, x2) < scene.width + 20 && Math.max(y1, y2) > -20 && Math.min(y1, y2) < scene.height + 20;

// worthDrawing keeps the items whose shape, a point or a segment, is in view. Of very many, it also drops those
// that would lie on an earlier one.
function worthDrawing(scene, items, shapeOf) {
  const [many, samePlace] = [20000, 4]; // items, and pixels
  const shown = items.filter((item) => inView(scene, shapeOf(item)));
  if (shown.length <= many) return shown;
  const taken = new Set();
  return shown.filter((item) => {
    const place = shapeOf(item).map((x) => Math.round(x / samePlace)).join();
    return !taken.has(place) && taken.add(place);
  });
}

const segmentsOf = (scene, pairs) => worthDrawing(scene, pairs.map(([i, j]) => segment(scene, i, j)), (s) => s);

// Dashes and gaps, in line widths, for each grade of quality from the weakest, and for pairs that only interfere.
const gradeDashes = [[0, 1.8], [2.5, 2], []];
const hearingDashes = [0, 2.5];
const backupDashes = [3.5, 2, 0, 2];

// Two nodes that back each other up share a line. Drawn twice, its dashes would close.
const backupLines = data.backups.filter(([i, j]) => i < j || backups.get(j) !== i);

// strokeWires draws double lines.
function strokeWires(pen, colour, width, segments) {
  strokeLines(pen, colour, width, segments);
  strokeLines(pen, colours.card, width / 3, segments);
}

// drawBackups paints the links to the backups, if they are asked for, and always the selected node's.
function drawBackups(pen, scene, thin) {
  if (state.backups) {
    const lines = segmentsOf(scene, backupLines);
    strokeLines(pen, colours.card, thin + 0.6, lines); // hides the plain link, which would fill the gaps
    strokeLines(pen, colours.backup, thin + 0.6, lines, { dashes: backupDashes });
  }
  if (backups.has(state.selected)) {
    strokeLines(pen, colours.backup, 3, [segment(scene, state.selected, backups.get(state.selected))], { dashes: backupDashes });
  }
}

function drawTreeLink(pen, scene, i, thin) {
  const width = thin + 2.6 * Math.sqrt(loadOf(i) / busiestLink);
  const line = [segment(scene, i)];
  if (isWired(i)) {
    strokeWires(pen, treeColour(i, colours.tree), width + 2.4, line);
  } else if (state.quality) {
    const grade = data.uplinks[i][3];
    strokeLines(pen, colours[`grade${grade}`], width + 0.6, line, { dashes: gradeDashes[grade] });
  } else {
    strokeLines(pen, treeColour(i, bottleneck.has(i) ? colours.bottleneck : colours.tree), width, line);
  }
}

// drawRings puts a disc behind each changed node and each added gateway.
function drawRings(pen, scene) {
  pen.fillStyle = colours.changed;
  for (const i of worthDrawing(scene, [...ringed], (i) => scene.at[i])) {
    pen.beginPath();
    pen.arc(...scene.at[i], (isGateway(i) ? 1.6 : 1.25) * nodeRadius(scene, i) + 3, 0, 2 * Math.PI);
    pen.fill();
  }
}

// drawScaleBar shows a round distance in the lower left corner. perPixel is the distance that a pixel stands for.
function drawScaleBar(pen, scene, perPixel) {
  const shortestBar = 60; // pixels
  const distance = tickStep(shortestBar * perPixel);
  const inKilometres = data.inMetres && distance >= 1000;
  const label = inKilometres ? `${number(distance / 1000)} km` : `${number(distance)} ${data.inMetres ? "m" : "units"}`;
  const [left, right, y] = [2, 2 + distance / perPixel, scene.height - 4];
  pen.font = font(11.5);
  Object.assign(pen, { fillStyle: colours.card }).fillRect(0, y - 12, right + 12 + pen.measureText(label).width, 16);
  strokeLines(pen, colours.ink, 1.2, [[left, y - 5, left, y], [left, y, right, y], [right, y, right, y - 5]]);
  write(pen, label, right + 7, y - 3, colours.ink, "left");
}

// drawOtherLinks paints the links outside the tree, and the pairs that only interfere.
function drawOtherLinks(pen, scene, thin) {
  if (state.hearing) strokeLines(pen, colours.hearing, thin, segmentsOf(scene, data.hearing), { dashes: hearingDashes, opacity: 0.65 });
  if (state.quality) {
    gradeDashes.forEach((dashes, grade) => {
      const links = data.links.filter(([i, j], k) => data.grades[k] === grade && parents[i] !== j && parents[j] !== i);
      strokeLines(pen, colours[`grade${grade}`], thin, segmentsOf(scene, links), { dashes, opacity: 0.5 });
    });
  } else {
    strokeLines(pen, colours.line, thin, segmentsOf(scene, data.links));
  }
  strokeWires(pen, colours.line, 3 * thin, segmentsOf(scene, data.wires));
  if (state.selected >= 0) {
    strokeLines(pen, colours.hearing, 2, segmentsOf(scene, interferers(state.selected).map((j) => [state.selected, j])), { dashes: hearingDashes });
  }
}

// drawLinks paints what stays the same from slot to slot.
function drawLinks(pen, scene) {
  const thin = clamp(scene.radius / 3.5, 0.7, 1.2);
  if (scene.otherLinks) drawOtherLinks(pen, scene, thin);
  strokeLines(pen, colours.band, Math.max(1.4 * scene.radius, 12), segmentsOf(scene, data.bottleneck.map((i) => [i, parents[i]])));
  if (state.selected >= 0) {
    const route = routeOf(state.selected).slice(0, -1).map((i) => segment(scene, i));
    strokeLines(pen, colours.ink, 9, route);
    strokeLines(pen, colours.card, 6.5, route);
  }
  drawBackups(pen, scene, thin);
  for (const i of worthDrawing(scene, data.order.filter((i) => !isGateway(i)), (i) => segment(scene, i)).reverse()) {
    drawTreeLink(pen, scene, i, thin);
  }
  drawRings(pen, scene);
}

// drawSend paints a cell's arrow, which is hollow if the cell is spare.
function drawSend(pen, scene, cell) {
  const [x1, y1, x2, y2] = segment(scene, cell.from, cell.to);
  const length = Math.hypot(x2 - x1, y2 - y1);
  const tip = Math.max(length - nodeRadius(scene, cell.to), length / 2);
  const head = Math.min(clamp(1.4 * scene.radius, 7, 19), tip);
  const shaft = head / 5.5;
  pen.save();
  pen.translate(x1, y1);
  pen.rotate(Math.atan2(y2 - y1, x2 - x1));
  pen.beginPath();
  const side = [[0, shaft], [tip - head, shaft], [tip - head, head / 1.8]];
  for (const [x, y] of [...side, [tip, 0], ...side.map(([x, y]) => [x, -y]).reverse()]) pen.lineTo(x, y);
  const [fillStyle, strokeStyle] = cell.spare ? [colours.card, spareColour(cell)] : [colours.send, colours.card];
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth: head / 6 });
  pen.stroke();
  pen.fill();
  pen.restore();
}

// drawChannel writes the channel of a cell on the middle of its arrow.
function drawChannel(pen, scene, cell) {
  const { channel } = cell;
  const colour = cell.spare ? spareColour(cell) : colours.send;
  const [x1, y1, x2, y2] = segment(scene, cell.from, cell.to);
  const [x, y] = [0.55 * x1 + 0.45 * x2, 0.55 * y1 + 0.45 * y2];
  if (Math.hypot(x2 - x1, y2 - y1) < 2 * scene.radius + 16) return;
  pen.font = font(11, 700);
  const half = pen.measureText(channel).width / 2 + 3;
  pen.beginPath();
  pen.roundRect(x - half, y - 7, 2 * half, 14, 3);
  Object.assign(pen, { fillStyle: colours.card, strokeStyle: colour, lineWidth: 1.5 }).fill();
  pen.stroke();
  write(pen, channel, x, y + 0.5, colour, "center");
}

function drawNode(pen, scene, i) {
  const [x, y] = scene.at[i];
  const queue = queueAfter(i, state.slot);
  // In a crowd, empty nodes would only hide the tree.
  if (queue === 0 && scene.radius <= leastRadius && !isGateway(i)) return;
  const numbered = scene.radius >= numberedRadius;
  let radius = nodeRadius(scene, i);
  pen.beginPath();
  if (isGateway(i)) {
    pen.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, radius / 4);
  } else {
    // Without room for a number, size shows the queue.
    if (!numbered) radius *= queue > 0 ? 0.85 + (3.5 / scene.radius) * Math.sqrt((queue - 1) / highestPeak) : 0.7;
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  const empty = queue === 0 && !isGateway(i);
  const colour = treeColour(i, isGateway(i) ? colours.ink : colours.tree);
  pen.fillStyle = empty ? colours.card : colour;
  Object.assign(pen, { strokeStyle: empty ? colour : colours.card, lineWidth: Math.min(radius / 3, 1.5) });
  pen.fill();
  pen.stroke();
  if (numbered && queue > 0) {
    const digits = String(queue);
    pen.font = font(Math.min(1.25 * radius, (2.7 * radius) / digits.length, 15), 700);
    write(pen, digits, x, y + 0.5, colours.card, "center");
  }
}

// drawSlot paints the current slot's transmissions, and the nodes with their queues after it.
function drawSlot(pen, scene) {
  const cells = cellsIn(state.slot);
  const arrows = () => cells.forEach((cell) => drawSend(pen, scene, cell));
  const arrowsOnTop = scene.radius < numberedRadius;
  if (!arrowsOnTop) arrows();
  for (let k = scene.shown.length - 1; k >= 0; k--) drawNode(pen, scene, scene.shown[k]);
  if (arrowsOnTop) arrows();
  if (data.channelCount > 1) cells.forEach((cell) => drawChannel(pen, scene, cell));
  if (state.selected >= 0) {
    pen.beginPath();
    pen.arc(...scene.at[state.selected], 1.3 * nodeRadius(scene, state.selected) + 4, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 2 }).stroke();
  }
}

// placeNames finds room for the names in view, the most important first. Those of the selected
// node and of a few gateways may cover other nodes.
function placeNames(pen, scene) {
  const mostNamed = scene.radius >= 10 ? 150 : 64;
  const { shown } = scene;
  const pinned = (i) => (isGateway(i) && gateways.length <= 4) || i === state.selected;
  const wanted = shown.length <= mostNamed ? shown : shown.filter((i) => isGateway(i) || bottleneck.has(i)).slice(0, mostNamed);
  const size = scene.radius >= 12 ? 14 : 11.5;
  const discs = shown.map((i) => ({ x: scene.at[i][0], y: scene.at[i][1], halfWidth: scene.radius, halfHeight: scene.radius }));
  const onCanvas = ({ x, y, halfWidth, halfHeight }) =>
    x >= halfWidth && x + halfWidth <= scene.width && y >= halfHeight && y + halfHeight <= scene.height;
  const labels = [];
  for (const i of state.selected < 0 ? wanted : new Set([state.selected, ...wanted])) {
    const label = { text: shortName(i), font: font(size, pinned(i) || isGateway(i) ? 700 : 400), halfHeight: size / 2 };
    pen.font = label.font;
    label.halfWidth = pen.measureText(label.text).width / 2 + 1;
    const [x, y] = scene.at[i];
    const gap = nodeRadius(scene, i) + (i === state.selected ? 9 : 2.5);
    const [across, down] = [gap + label.halfWidth, gap + label.halfHeight];
    const places = freeSides(scene, i)
      .map(([dx, dy]) => ({ ...label, x: x + dx * across, y: y + dy * down }))
      .filter((box) => onCanvas(box) && !overlaps(box, labels));
    const place = places.find((box) => !overlaps(box, discs)) ?? (pinned(i) ? places[0] : undefined);
    if (place) labels.push(place);
  }
  return labels;
}

// freeSides lists the four directions from node i, those that its tree links leave clear first.
function freeSides(scene, i) {
  const linked = isGateway(i) ? children[i] : [parents[i], ...children[i]];
  const crowding = ([dx, dy]) => largest(linked, (j) => {
    const [x1, y1, x2, y2] = segment(scene, i, j);
    return Math.max(0.5, (dx * (x2 - x1) + dy * (y2 - y1)) / Math.hypot(x2 - x1, y2 - y1)); // a cosine: 60° is clear
  });
  return [[0, -1], [0, 1], [1, 0], [-1, 0]].sort((a, b) => crowding(a) - crowding(b));
}

const overlaps = (a, boxes) =>
  boxes.some((b) => Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth && Math.abs(a.y - b.y) < a.halfHeight + b.halfHeight);

function drawNames(pen, labels) {
  Object.assign(pen, { strokeStyle: colours.card, lineWidth: 3, textAlign: "center" });
  for (const label of labels) {
    pen.font = label.font;
    pen.strokeText(label.text, label.x, label.y);
    write(pen, label.text, label.x, label.y, colours.ink, "center");
  }
}
