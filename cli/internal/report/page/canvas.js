// What the canvases share.

const colours = {};
const treeColourCount = 8; // as in gateways.go
const fontFamily = getComputedStyle(document.body).fontFamily;
const font = (size, weight = 400) => `${weight} ${size}px ${fontFamily}`;

function readColours() {
  const style = getComputedStyle(document.documentElement);
  const plain = ["page", "card", "ink", "muted", "line", "tree", "queue", "send", "wash", "bottleneck", "band"];
  const layers = ["grade0", "grade1", "grade2", "hearing", "backup", "changed"];
  const trees = Array.from({ length: treeColourCount }, (_, k) => `tree${k}`);
  for (const name of [...plain, ...layers, ...trees]) {
    colours[name] = style.getPropertyValue(`--${name}`);
  }
}

// treeColour is that of node i's tree, or plain if there is only one.
const treeColour = (i, plain) => (data.trees ? colours[`tree${data.trees[i]}`] : plain);
const spareColour = (cell) => (cell.toBackup ? colours.backup : colours.tree);

// blank clears a canvas and returns a pen that draws on it in CSS pixels, sharply on any screen.
function blank(canvas, width, height) {
  const [across, down] = [width, height].map((size) => Math.max(1, Math.round(size * devicePixelRatio)));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width + 1, height + 1);
  return Object.assign(pen, { textBaseline: "middle", lineJoin: "round", lineCap: "round" });
}

// strokeLines draws segments, each [x1, y1, x2, y2].
function strokeLines(pen, colour, width, segments, { dashes = [], opacity = 1 } = {}) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
  pen.setLineDash(dashes.map((length) => length * Math.max(width, 1.5)));
  // One path a segment: joining thousands in one is far slower to paint.
  for (const [x1, y1, x2, y2] of segments) {
    pen.beginPath();
    pen.moveTo(x1, y1);
    pen.lineTo(x2, y2);
    pen.stroke();
  }
  Object.assign(pen, { globalAlpha: 1 }).setLineDash([]);
}

function write(pen, text, x, y, colour, textAlign) {
  Object.assign(pen, { fillStyle: colour, textAlign });
  pen.fillText(text, x, y);
}

// shortName cuts the middle out of a long id, as ids often differ only at one end.
function shortName(i, limit = 20) {
  const letters = [...names[i]];
  if (letters.length <= limit) return names[i];
  const half = Math.floor((limit - 1) / 2);
  return `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
}

// tickStep is the smallest of 1, 2 and 5 times a power of ten that is not below least.
function tickStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}
