// The panels beside the map, which say in text what it draws. Names go in as text, never as markup.

const element = (tag, textContent = "", className = "") => Object.assign(document.createElement(tag), { textContent, className });

const cellNoun = data.moved || data.kinds || data.channelCount > 1 ? "cell" : "transmission";

function showProgress() {
  const atGateways = sum(gateways.map((i) => queueAfter(i, state.slot)));
  const down = inDownlink(state.slot);
  const [done, all] = down ? [packetsDownCount - atGateways, packetsDownCount] : [atGateways, packetCount];
  byId("delivered").textContent = `${number(done)} of ${count(all, "packet")} ${down ? "sent down" : "delivered"}`;
  byId("delivered-meter").style.width = `${all ? (100 * done) / all : 100}%`;
  byId("queues-title").textContent = down ? "Most packets held" : "Longest queues";
}

// cellUse says what a cell is for or what it moves, unless that is one packet for every cell.
function cellUse({ spare, toBackup, moved }) {
  if (spare) return toBackup ? "spare, to the backup" : "spare";
  return data.moved && (moved ? count(moved, "packet") : "part of a packet");
}

function showSlot() {
  const mostListed = 60;
  const slot = cellsIn(state.slot);
  const subframe = !data.packetsDown ? "" : inDownlink(state.slot) ? ", downlink" : ", uplink";
  byId("now-title").textContent = state.slot === 0 ? "Before the first slot" : `Slot ${number(state.slot)}${subframe}`;
  byId("sends-title").textContent = state.slot === 0 ? `No ${cellNoun}s yet` : count(slot.length, cellNoun);

  const critical = (cell) => !cell.spare && bottleneck.has(cell.child);
  slot.sort((a, b) => critical(b) - critical(a) || a.spare - b.spare || a.channel - b.channel);
  const items = slot.slice(0, mostListed).map((cell) => {
    const item = critical(cell) ? element("li", "◆ ", "critical") : element("li", "", cell.spare ? "spare" : "");
    item.append(element("bdi", shortName(cell.from)), " → ", element("bdi", shortName(cell.to)));
    const details = [data.channelCount > 1 && `channel ${cell.channel}`, cellUse(cell)].filter(Boolean);
    if (details.length > 0) item.append(" ", element("small", details.join(", ")));
    return item;
  });
  if (slot.length > mostListed) items.push(element("li", `and ${number(slot.length - mostListed)} more`, "plain"));
  if (state.slot === 0 && slotCount > 0) items.push(element("li", "Press Play, or step with the arrow keys.", "plain"));
  byId("sends").replaceChildren(...items);
}

function showQueues() {
  const mostListed = 3;
  const waiting = nodes.map((i) => [i, isGateway(i) ? 0 : queueAfter(i, state.slot)]).filter(([, queue]) => queue > 0);
  byId("queues").replaceChildren(...waiting.sort((a, b) => b[1] - a[1]).slice(0, mostListed).map(([i, queue]) => {
    const [item, button, meter, level] = [element("li"), element("button"), element("i", "", "meter"), element("i")];
    level.style.width = `${(100 * queue) / highestPeak}%`;
    button.dataset.node = i;
    meter.append(level);
    button.append(element("span", names[i]), meter, element("b", number(queue)));
    item.append(button);
    return item;
  }));
}

const sentCells = (i) => sends[i].map((t, n) => cellAt(t, places[i][n]));

// linkFacts describes the link from node i to its parent, where the radio is not the ideal one.
function linkFacts(i) {
  if (isWired(i)) return { Link: "wire" };
  const cells = sentCells(i).filter((cell) => cell.to === parents[i]);
  const spare = cells.filter((cell) => cell.spare).length;
  const [rate, ratio, perCell] = data.uplinks?.[i] ?? [1, 1, 1];
  const digits = (x) => number(Number(x.toPrecision(3)));
  const channels = [...new Set(cells.map((cell) => cell.channel))].sort((a, b) => a - b);
  const onChannels = `, on ${plural(channels.length, "channel")} ${channels.join(", ")}`;
  const quality = [rate !== 1 && `rate ${digits(rate)}`, ratio !== 1 && `delivers ${Math.round(100 * ratio)}%`];
  return {
    Link: data.uplinks && [...quality, `${digits(perCell)} ${plural(perCell, "packet")} a cell`].filter(Boolean).join(", "),
    Cells: cellNoun === "cell" &&
      number(cells.length - spare) + (spare > 0 ? ` and ${number(spare)} spare` : "") +
      (data.channelCount > 1 && channels.length > 0 ? onChannels : ""),
  };
}

function backupFact(i) {
  if (!backups.has(i)) return backups.size > 0 && "none";
  return `${names[backups.get(i)]}, with ${count(sentCells(i).filter((cell) => cell.toBackup).length, "spare cell")}`;
}

function gatewayFacts(i) {
  const queue = number(queueAfter(i, state.slot));
  const Role = ringed.has(i) ? "gateway, added" : "gateway";
  const total = (loads) => count(sum(children[i].map((child) => loads[child])), "packet");
  if (inDownlink(state.slot)) return { Role, "To send": `${queue} of ${total(data.sentDown)}` };
  return { Role, Received: `${queue} of ${total(data.sent)}` };
}

// nodeFacts leaves false or empty what does not apply.
function nodeFacts(i) {
  const hears = data.hearing.length > 0 && `${count(interferers(i).length, "node")} without a link`;
  if (isGateway(i)) return { Id: data.ids[i], ...gatewayFacts(i), Hears: hears };
  const route = routeOf(i);
  const [silenced, cutOff] = data.losses[i];
  return {
    Id: data.ids[i],
    Parent: names[parents[i]] + (data.fixed.includes(i) ? " (fixed)" : ""),
    Backup: backupFact(i),
    Route: `${count(route.length - 1, "hop")} to ${shortName(route.at(-1))}`,
    Sends: `${count(data.sent[i], "packet")}, ${number(data.packets[i])} of its own`,
    Downlink: data.sentDown && `${count(data.sentDown[i], "packet")}, ${number(data.packetsDown[i])} for itself`,
    ...linkFacts(i),
    Queue: `${number(queueAfter(i, state.slot))} now, ${number(data.peaks[i])} at its peak${data.sentDown ? " on the way up" : ""}`,
    "If lost": silenced > 0 && `silences ${count(silenced, "node")}, ${number(cutOff)} cut off`,
    Changed: ringed.has(i) && "in its parent, or the cells in which it sends",
    Hears: hears,
  };
}

function showNode() {
  byId("node").hidden = state.selected < 0;
  if (state.selected < 0) return;
  byId("node-name").textContent = names[state.selected];
  const facts = Object.entries(nodeFacts(state.selected)).filter(([, value]) => value);
  byId("node-facts").replaceChildren(...facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
}

function createPanels(map) {
  const choose = (i) => {
    map.reveal(i);
    update({ selected: i });
  };
  document.querySelector("main").onclick = ({ target }) => {
    const button = target.closest("[data-node]");
    if (!button) return;
    choose(Number(button.dataset.node));
    if (!button.closest("aside")) byId("network").scrollIntoView({ block: "nearest" });
  };
  byId("node-close").onclick = () => {
    update({ selected: -1 });
    byId("map").focus();
  };

  const find = byId("find");
  const mostSuggested = 20;
  const matches = () =>
    nodes.filter((i) => [names[i], data.ids[i]].some((text) => text?.toLowerCase().includes(find.value.toLowerCase())));
  find.oninput = () => {
    find.setCustomValidity("");
    byId("node-names").replaceChildren(...matches().slice(0, mostSuggested).map((i) => new Option(names[i])));
  };
  find.onchange = () => {
    if (find.value === "") return;
    const found = nodes.find((i) => names[i] === find.value || data.ids[i] === find.value) ?? matches()[0];
    if (found !== undefined) return choose(found);
    find.setCustomValidity("No node has this in its name or id.");
    find.reportValidity();
  };

  views.push((keys) => {
    if (keys.has("slot")) {
      showProgress();
      showSlot();
      showQueues();
    }
    if (keys.has("slot") || keys.has("selected")) showNode();
  });
}
