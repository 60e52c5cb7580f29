// The channel-by-slot chart: the matrix of cells that a TSCH schedule is usually drawn as.

function createChannelChart() {
  const rows = Array.from({ length: data.channelCount }, (_, channel) => channel);
  // For each channel, the slots in which it is used, ascending, and the number of its cells in each.
  const used = rows.map(() => ({ slots: [], counts: [] }));
  for (let t = 1; t <= slotCount; t++) {
    for (const { channel } of cellsIn(t)) {
      const { slots, counts } = used[channel];
      if (slots.at(-1) === t) {
        counts[counts.length - 1]++;
      } else {
        slots.push(t);
        counts.push(1);
      }
    }
  }
  const most = largest(used, (channel) => largest(channel.counts, (n) => n));
  const cellsOn = (channel, t) => cellsIn(t).filter((cell) => cell.channel === channel);
  const spell = (cells) => cells.map(({ from, to }) => `${shortName(from)} → ${shortName(to)}`).join(", ");

  // label returns the lines of the fullest description that fits whole: the cells, a lone cell on two lines, or their
  // count. For a lone cell that leaves nothing, since a bare 1 could pass for a node's id.
  function label(pen, cells, width, height) {
    const [mostNamed, twoLines] = [4, 28]; // cells, and pixels
    const choices = cells.length <= mostNamed ? [[spell(cells)]] : [];
    if (cells.length > 1) choices.push([`${cells.length}×`], [`${cells.length}`]);
    else if (height >= twoLines) choices.push([shortName(cells[0].from), `→${shortName(cells[0].to)}`]);
    const margin = (lines) => (lines[0].includes(" ") ? 6 : 1);
    return choices.find((lines) => lines.every((line) => pen.measureText(line).width < width - margin(lines))) ?? [];
  }

  function drawRow(pen, channel, { top, height, first, last, cell, gap, leftOf }) {
    const { slots, counts } = used[channel];
    const lineHeight = 12;
    const selected = state.selected < 0 ? [] : [sends[state.selected], receives[state.selected]];
    const hasSelected = (t) =>
      selected.some((list) => list[countUpTo(list, t) - 1] === t) &&
      cellsOn(channel, t).some(({ from, to }) => from === state.selected || to === state.selected);
    pen.font = font(cell < 40 ? 11 : 12);
    for (let n = countUpTo(slots, first - 1); slots[n] <= last; n++) {
      const t = slots[n];
      const box = [leftOf(t) + gap, top + 2, cell - gap, height - 4];
      Object.assign(pen, { fillStyle: colours.send, globalAlpha: 0.12 + (0.5 * counts[n]) / most }).fillRect(...box);
      pen.globalAlpha = 1;
      if (hasSelected(t)) {
        Object.assign(pen, { strokeStyle: colours.ink, lineWidth: Math.min(cell / 2, 2) }).strokeRect(...box);
      }
      if (cell < 8) continue;
      label(pen, cellsOn(channel, t), cell, height).forEach((line, k, lines) => {
        const y = top + height / 2 + (k - (lines.length - 1) / 2) * lineHeight;
        write(pen, line, leftOf(t + 0.5) + gap / 2, y, colours.ink, "center");
      });
    }
  }

  const mostInTip = 12;
  function tip(channel, t) {
    const cells = cellsOn(channel, t);
    return spell(cells.slice(0, mostInTip)) + (cells.length > mostInTip ? `, and ${number(cells.length - mostInTip)} more` : "");
  }

  createGrid({ id: "channels", rows, rowName: (channel) => `channel ${channel}`, drawRow, tip, ofNodes: false });
}
