// A chart of rows against slots. Only the part in view is drawn, so its size does not matter.

// createGrid runs the chart with this id. drawRow gets the pen, a row, and a strip: the row's `top` and `height`, the
// slots in view from `first` to `last`, the width of a `cell`, the `gap` between two, and `leftOf` a slot. With
// `ofNodes` the rows are nodes, and can be selected. `tip`, if given, describes a row in one slot.
function createGrid({ id, rows, rowName, drawRow, tip, ofNodes }) {
  const [scroller, extent, canvas, fit] = ["-scroll", "-extent", "", "-fit"].map((part) => byId(id + part));
  const rowHeight = rows.length <= 12 ? 30 : 20;
  const axisHeight = 24;
  const [narrowCell, wideCell] = [data.channelCount > 10 ? 16 : data.channelCount > 1 ? 11 : 9, 260]; // pixels a slot
  const widestElement = 1e7; // pixels; browsers lay out little more
  const measuredRows = 20000; // enough to find about the longest name
  let margin, cell; // the width of the names, and of a slot

  function measure() {
    const pen = Object.assign(canvas.getContext("2d"), { font: font(12, 700) });
    margin = 14 + Math.max(60, largest(rows.slice(0, measuredRows), (i) => pen.measureText(rowName(i)).width));
    extent.style.height = `${axisHeight + rows.length * rowHeight}px`;
    const fitted = (scroller.clientWidth - margin) / slotCount;
    byId(`${id}-fit-label`).hidden = fitted >= narrowCell;
    cell = fit.checked ? Math.min(fitted, wideCell) : clamp(fitted, Math.min(narrowCell, widestElement / slotCount), wideCell);
    extent.style.width = `${Math.floor(margin + cell * slotCount)}px`;
  }

  const leftOf = (t) => margin + (t - 1) * cell - scroller.scrollLeft;
  const topOf = (row) => axisHeight + row * rowHeight - scroller.scrollTop;
  const slotAt = (x) => clamp(Math.floor((x - margin + scroller.scrollLeft) / cell) + 1, 1, slotCount);
  const rowAt = (y) => clamp(Math.floor((y - axisHeight + scroller.scrollTop) / rowHeight), 0, rows.length - 1);

  function drawAxis(pen, width, first, last) {
    Object.assign(pen, { fillStyle: colours.card, font: font(12) }).fillRect(0, 0, width, axisHeight);
    write(pen, "slot", margin - 8, axisHeight / 2, colours.muted, "right");
    const labelWidth = pen.measureText(number(slotCount)).width + 12;
    const step = tickStep(Math.max(1, (labelWidth + 8) / cell));
    const inside = (x) => clamp(x, margin + labelWidth / 2, width - labelWidth / 2);
    const cursor = state.slot >= first && state.slot <= last ? inside(leftOf(state.slot + 0.5)) : -Infinity;
    for (let t = Math.ceil(first / step) * step; t <= last; t += step) {
      const x = leftOf(t + 0.5);
      if (x === inside(x) && Math.abs(x - cursor) >= labelWidth) write(pen, number(t), x, axisHeight / 2, colours.muted, "center");
    }
    if (cursor > 0) {
      pen.beginPath();
      pen.roundRect(cursor - labelWidth / 2, 2, labelWidth, axisHeight - 5, 5);
      Object.assign(pen, { fillStyle: colours.ink }).fill();
      write(pen, number(state.slot), cursor, axisHeight / 2, colours.card, "center");
    }
  }

  // follow scrolls to the slot or node that has just been chosen.
  function follow(keys, width, height) {
    const [x, row] = [leftOf(Math.max(state.slot, 1)), ofNodes ? rows.indexOf(state.selected) : -1];
    if (keys.has("slot") && (x < margin || x + cell > width + 1)) scroller.scrollLeft += x - margin - (width - margin) / 8;
    if (keys.has("selected") && row >= 0 && (topOf(row) < axisHeight || topOf(row + 1) > height)) {
      scroller.scrollTop += topOf(row) - height / 2;
    }
  }

  function draw(keys) {
    if (keys.has("theme")) measure();
    const [width, height] = [Math.min(scroller.clientWidth, extent.clientWidth), scroller.clientHeight];
    follow(keys, width, height);
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const pen = blank(canvas, width, height);
    const [first, last] = [slotAt(margin), slotAt(width)];
    for (let row = rowAt(axisHeight); row <= rowAt(height); row++) {
      const [i, top] = [rows[row], topOf(row)];
      const chosen = ofNodes && i === state.selected;
      const background = chosen ? colours.wash : row % 2 ? colours.card : colours.page;
      Object.assign(pen, { fillStyle: background, font: font(12, 700) }).fillRect(0, top, width, rowHeight);
      drawRow(pen, i, { top, height: rowHeight, first, last, cell, gap: cell >= 4 ? 1 : 0, leftOf });
      Object.assign(pen, { fillStyle: background, font: font(12, chosen || (ofNodes && isGateway(i)) ? 700 : 400) }).fillRect(0, top, margin, rowHeight);
      write(pen, rowName(i), margin - 8, top + rowHeight / 2, colours.ink, "right");
    }
    if (uplinkSlots < slotCount && uplinkSlots + 1 >= first && uplinkSlots < last) {
      const x = leftOf(uplinkSlots + 1);
      strokeLines(pen, colours.ink, 1.5, [[x, axisHeight, x, height]], { dashes: [3, 3] });
    }
    if (state.slot >= first && state.slot <= last) {
      Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 1 }).strokeRect(leftOf(state.slot), 0, cell, height - 0.5);
    }
    drawAxis(pen, width, first, last);
  }

  if (slotCount === 0) {
    scroller.closest("section").hidden = true;
    return;
  }
  // Channel numbers need room, so they are not squeezed unasked.
  fit.checked = data.channelCount === 1 && slotCount <= scroller.clientWidth / 3;
  fit.onchange = () => {
    measure();
    update({ slot: state.slot });
  };
  scroller.addEventListener("scroll", () => draw(new Set()));
  canvas.addEventListener("click", ({ offsetX, offsetY }) => {
    if (offsetX > margin) update({ slot: slotAt(offsetX), playing: false });
    if (ofNodes && offsetY > axisHeight) update({ selected: rows[rowAt(offsetY)] });
  });
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    canvas.title = tip && offsetX > margin && offsetY > axisHeight ? tip(rows[rowAt(offsetY)], slotAt(offsetX)) : "";
  });
  views.push(draw);
}
