// The channel-by-slot chart: the matrix of cells that a TSCH schedule is usually drawn as.

function createChannelChart() {
  const rows = Array.from({ length: data.channelCount }, (_, channel) => channel);
  // For each channel, the slots in which it is used, ascending, and the senders in each.
  const used = rows.map(() => ({ slots: [], senders: [] }));
  senders.forEach((slot, index) => slot.forEach((i, k) => {
    const channel = used[channelOf(index + 1, k)];
    if (channel.slots.at(-1) !== index + 1) {
      channel.slots.push(index + 1);
      channel.senders.push([]);
    }
    channel.senders.at(-1).push(i);
  }));
  const most = largest(used, (channel) => largest(channel.senders, (list) => list.length));

  // label says as much as fits: the cells, a lone cell's sender, or their count. A bare count could pass for a node's id.
  function label(pen, list, width) {
    const fits = (margin) => (text) => pen.measureText(text).width < width - margin;
    const named = list.length <= 4 ? [list.map((i) => `${shortName(i)} → ${shortName(parents[i])}`).join(", ")] : [];
    const brief = list.length > 1 ? [`${list.length}×`, `${list.length}`] : [`${shortName(list[0])} →`];
    return named.find(fits(6)) ?? brief.find(fits(1)) ?? "";
  }

  function drawRow(pen, channel, { top, height, first, last, cell, gap, leftOf }) {
    const { slots, senders: lists } = used[channel];
    pen.font = font(cell < 20 ? 11 : 12);
    for (let n = countUpTo(slots, first - 1); slots[n] <= last; n++) {
      const [t, list] = [slots[n], lists[n]];
      const box = [leftOf(t) + gap, top + 2, cell - gap, height - 4];
      Object.assign(pen, { fillStyle: colours.send, globalAlpha: 0.12 + (0.5 * list.length) / most }).fillRect(...box);
      pen.globalAlpha = 1;
      if (state.selected >= 0 && list.some((i) => i === state.selected || parents[i] === state.selected)) {
        Object.assign(pen, { strokeStyle: colours.ink, lineWidth: Math.min(cell / 2, 2) }).strokeRect(...box);
      }
      if (cell >= 8) write(pen, label(pen, list, cell), leftOf(t + 0.5) + gap / 2, top + height / 2, colours.ink, "center");
    }
  }

  createGrid({ id: "channels", rows, rowName: (channel) => `channel ${channel}`, drawRow, ofNodes: false });
}
