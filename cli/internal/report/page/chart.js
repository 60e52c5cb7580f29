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
function sendLabel(pen, { to, channel }, width) {
  const receiver = `→ ${shortName(to)}`;
  if (data.channelCount === 1) return pen.measureText(receiver).width < width - 6 ? receiver : "";
  const both = `${receiver}, ch. ${channel}`;
  return pen.measureText(both).width < width - 6 ? both : pen.measureText(channel).width < width - 1 ? `${channel}` : "";
}

function drawNodeRow(pen, i, strip) {
  const { top, height, first, last, cell, gap, leftOf } = strip;
  const within = (slots) => slots.slice(countUpTo(slots, first - 1), countUpTo(slots, last));
  const [sent, received] = [within(sends[i]), within(receives[i])];
  if (!isGateway(i)) drawQueue(pen, i, within(queueSlots[i]), strip);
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
    const send = cellAt(t, places[i][earlier + n]);
    const moves = send.moved > 0;
    const box = [leftOf(t) + gap, top + 2, cell - gap, height - 5];
    const colour = send.spare ? spareColour(send) : bottleneck.has(send.child) ? colours.bottleneck : colours.send;
    const hollow = send.spare && cell >= 5;
    Object.assign(pen, { fillStyle: hollow ? colours.card : colour, globalAlpha: moves || hollow ? 1 : 0.4 }).fillRect(...box);
    pen.globalAlpha = 1;
    if (hollow) {
      Object.assign(pen, { strokeStyle: colour, lineWidth: 1 }).strokeRect(box[0] + 0.5, box[1] + 0.5, box[2] - 1, box[3] - 1);
    }
    if (cell < 8) return;
    write(pen, sendLabel(pen, send, cell), leftOf(t + 0.5) + gap / 2, top + height / 2, moves ? colours.card : colours.ink, "center");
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
