// The node-by-slot chart.

function drawQueue(pen, i, changes, { top, height, first, last, cell, leftOf }) {
  pen.beginPath();
  let from = first;
  for (const to of [...changes, last + 1].sort((a, b) => a - b)) {
    const queue = queueAfter(i, from);
    const bar = queue && Math.max(1.5, ((height - 5) * queue) / highestPeak);
    pen.rect(leftOf(from), top + height - 3 - bar, (to - from) * cell, bar);
    from = to;
  }
  Object.assign(pen, { fillStyle: colours.queue }).fill();
}

// sendLabel is the most that fits in a width, of a cell's receiver and channel.
function sendLabel(pen, i, channel, width) {
  const receiver = `→ ${shortName(parents[i])}`;
  if (data.channelCount === 1) return pen.measureText(receiver).width < width - 6 ? receiver : "";
  const both = `${receiver}, ch. ${channel}`;
  return pen.measureText(both).width < width - 6 ? both : pen.measureText(channel).width < width - 1 ? `${channel}` : "";
}

function drawNodeRow(pen, i, strip) {
  const { top, height, first, last, cell, gap, leftOf } = strip;
  const within = (slots) => slots.slice(countUpTo(slots, first - 1), countUpTo(slots, last));
  const [sent, received] = [within(sends[i]), within(receives[i])];
  if (!isGateway(i)) drawQueue(pen, i, [...sent, ...received], strip);
  const dot = clamp(cell / 3, 0.5, height / 8);
  pen.fillStyle = isGateway(i) ? colours.ink : colours.tree;
  for (const t of received) {
    pen.beginPath();
    pen.arc(leftOf(t + 0.5) + gap / 2, top + height / 2, dot, 0, 2 * Math.PI);
    pen.fill();
  }
  const earlier = countUpTo(sends[i], first - 1);
  pen.font = font(cell < 20 ? 11 : 12, 700);
  sent.forEach((t, n) => {
    const k = places[i][earlier + n];
    const moves = movedBy(t, k) > 0;
    Object.assign(pen, { fillStyle: bottleneck.has(i) ? colours.bottleneck : colours.send, globalAlpha: moves ? 1 : 0.4 });
    pen.fillRect(leftOf(t) + gap, top + 2, cell - gap, height - 5);
    pen.globalAlpha = 1;
    if (cell < 8) return;
    write(pen, sendLabel(pen, i, channelOf(t, k), cell), leftOf(t + 0.5) + gap / 2, top + height / 2, moves ? colours.card : colours.ink, "center");
  });
}

function createChart() {
  createGrid({
    id: "chart",
    rows: data.order.filter((i) => sends[i].length + receives[i].length > 0),
    rowName: (i) => (isGateway(i) ? "■ " : bottleneck.has(i) ? "◆ " : "") + shortName(i, innerWidth < 600 ? 10 : 20),
    drawRow: drawNodeRow,
    ofNodes: true,
  });
}
