// The panels beside the map, which say in text what it draws. Names go in as text, never as markup.

const element = (tag, textContent = "", className = "") => Object.assign(document.createElement(tag), { textContent, className });

const cellNoun = data.moved || data.channelCount > 1 ? "cell" : "transmission";

function showSlot() {
  const mostListed = 60;
  const slot = senders[state.slot - 1] ?? [];
  const delivered = gateways.reduce((sum, i) => sum + queueAfter(i, state.slot), 0);
  byId("now-title").textContent = state.slot === 0 ? "Before the first slot" : `Slot ${number(state.slot)}`;
  byId("sends-title").textContent = state.slot === 0 ? `No ${cellNoun}s yet` : count(slot.length, cellNoun);
  byId("delivered").textContent = `${number(delivered)} of ${count(packetCount, "packet")} delivered`;
  byId("delivered-meter").style.width = `${packetCount ? (100 * delivered) / packetCount : 100}%`;

  const cells = slot.map((i, k) => ({ i, channel: channelOf(state.slot, k), moved: movedBy(state.slot, k) }));
  cells.sort((a, b) => bottleneck.has(b.i) - bottleneck.has(a.i) || a.channel - b.channel);
  const items = cells.slice(0, mostListed).map(({ i, channel, moved }) => {
    const item = bottleneck.has(i) ? element("li", "◆ ", "critical") : element("li");
    item.append(element("bdi", shortName(i)), " → ", element("bdi", shortName(parents[i])));
    const details = [data.channelCount > 1 && `channel ${channel}`, data.moved && (moved ? count(moved, "packet") : "part of a packet")].filter(Boolean);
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

// linkFacts describes the link from node i to its parent, where the radio is not the ideal one.
function linkFacts(i) {
  const [rate, ratio, perCell] = data.uplinks?.[i] ?? [1, 1, 1];
  const digits = (x) => number(Number(x.toPrecision(3)));
  const channels = [...new Set(sends[i].map((t, n) => channelOf(t, places[i][n])))].sort((a, b) => a - b);
  const onChannels = `, on ${plural(channels.length, "channel")} ${channels.join(", ")}`;
  const quality = [rate !== 1 && `rate ${digits(rate)}`, ratio !== 1 && `delivers ${Math.round(100 * ratio)}%`];
  return {
    Link: data.uplinks && [...quality, `${digits(perCell)} ${plural(perCell, "packet")} a cell`].filter(Boolean).join(", "),
    Cells: cellNoun === "cell" && number(sends[i].length) + (data.channelCount > 1 && channels.length > 0 ? onChannels : ""),
  };
}

// nodeFacts leaves false or empty what does not apply.
function nodeFacts(i) {
  const queue = number(queueAfter(i, state.slot));
  const hears = data.hearing.length > 0 && `${count(interferers(i).length, "node")} without a link`;
  if (isGateway(i)) return { Role: "gateway", Received: `${queue} of ${count(receivedSoFar[i].at(-1), "packet")}`, Hears: hears };
  const route = routeOf(i);
  return {
    Parent: names[parents[i]] + (data.fixed.includes(i) ? " (fixed)" : ""),
    Route: `${count(route.length - 1, "hop")} to ${shortName(route.at(-1))}`,
    Sends: `${count(sentSoFar[i].at(-1), "packet")}, ${number(data.packets[i])} of its own`,
    ...linkFacts(i),
    Queue: `${queue} now, ${number(data.peaks[i])} at its peak`,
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
  document.querySelector("aside").onclick = ({ target }) => {
    const button = target.closest("[data-node]");
    if (button) choose(Number(button.dataset.node));
  };
  byId("node-close").onclick = () => {
    update({ selected: -1 });
    byId("map").focus();
  };

  const find = byId("find");
  const mostSuggested = 20;
  const matches = () => nodes.filter((i) => names[i].toLowerCase().includes(find.value.toLowerCase()));
  find.oninput = () => {
    find.setCustomValidity("");
    byId("node-names").replaceChildren(...matches().slice(0, mostSuggested).map((i) => new Option(names[i])));
  };
  find.onchange = () => {
    if (find.value === "") return;
    const found = names.includes(find.value) ? names.indexOf(find.value) : matches()[0];
    if (found !== undefined) return choose(found);
    find.setCustomValidity("No node has this in its name.");
    find.reportValidity();
  };

  views.push((keys) => {
    if (keys.has("slot")) {
      showSlot();
      showQueues();
    }
    if (keys.has("slot") || keys.has("selected")) showNode();
  });
}
