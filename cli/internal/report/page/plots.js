// The plots of the solve's progress.

// axisOver returns round limits and ticks that cover low to high, in about the given number of steps.
function axisOver(low, high, steps, whole) {
  const span = high - low > 1e-9 * Math.abs(high) ? high - low : whole ? 1 : Math.abs(high) || 1;
  const step = tickStep(Math.max(span / steps, whole ? 1 : 0));
  let [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  if (first === last) [first, last] = [first === 0 ? 0 : first - 1, last + 1];
  return { low: first * step, high: last * step, ticks: Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step) };
}

// plot draws series, each {name, points, colour, dashed}. If stepped, a value holds until the next.
function plot(canvas, series, { xName, wholeX, wholeY, stepped }) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = Object.assign(blank(canvas, width, height), { font: font(12) });
  const points = series.flatMap((s) => s.points);
  const xAxis = axisOver(smallest(points, (p) => p[0]), largest(points, (p) => p[0]), width / 90, wholeX);
  const yAxis = axisOver(smallest(points, (p) => p[1]), largest(points, (p) => p[1]), 4, wholeY);
  const left = 12 + largest(yAxis.ticks, (tick) => pen.measureText(number(tick)).width);
  const [right, top, bottom] = [width - 20, 32, height - 38];
  const xOf = (x) => left + ((right - left) * (x - xAxis.low)) / (xAxis.high - xAxis.low);
  const yOf = (y) => bottom - ((bottom - top) * (y - yAxis.low)) / (yAxis.high - yAxis.low);

  strokeLines(pen, colours.line, 1, yAxis.ticks.map((tick) => [left, yOf(tick), right, yOf(tick)]));
  for (const tick of yAxis.ticks) write(pen, number(tick), left - 8, yOf(tick), colours.muted, "right");
  for (const tick of xAxis.ticks) write(pen, number(tick), xOf(tick), bottom + 14, colours.muted, "center");
  write(pen, xName, (left + right) / 2, height - 7, colours.muted, "center");

  let keyX = left;
  const captions = series.map(({ name, points, colour, dashed }) => {
    const [endX, endY] = points.at(-1);
    const caption = `${name}: ${number(wholeY ? endY : Number(endY.toPrecision(6)))}`;
    pen.setLineDash(dashed ? [5, 6] : []);
    strokeLines(pen, colour, 2.5, [[keyX, 9, keyX + 18, 9]]);
    pen.beginPath();
    points.forEach(([x, y], k) => {
      if (stepped && k > 0) pen.lineTo(xOf(x), yOf(points[k - 1][1]));
      pen.lineTo(xOf(x), yOf(y));
    });
    pen.stroke();
    pen.setLineDash([]);
    pen.beginPath();
    pen.arc(xOf(endX), yOf(endY), dashed ? 6.5 : 2.5, 0, 2 * Math.PI);
    pen.stroke();
    write(pen, caption, keyX + 26, 9, colours.ink, "left");
    keyX += 46 + pen.measureText(caption).width;
    return `${caption}, from ${number(points[0][1])} at first`;
  });
  canvas.setAttribute("aria-label", captions.join("; "));
}

function drawPlots(keys) {
  if (!keys.has("theme")) return;
  const traces = [["value", "last Z"], ["lambda2", "last λ₂"]].filter(([id]) => data[id]);
  for (const [id] of traces) byId(id).parentElement.hidden = false;
  for (const [id, name] of traces) {
    plot(byId(id), [{ name, points: data[id], colour: colours.send }], { xName: "iteration", wholeX: true });
  }
  const brief = data.incumbent.at(-1)[0] < 1;
  const timed = (points) => points.map(([seconds, slots]) => [brief ? 1000 * seconds : seconds, slots]);
  plot(byId("history"), [
    { name: "best schedule", points: timed(data.incumbent), colour: colours.send },
    { name: "lower bound", points: timed(data.bound), colour: colours.bottleneck, dashed: true },
  ], { xName: brief ? "milliseconds" : "seconds", wholeY: true, stepped: true });
}
