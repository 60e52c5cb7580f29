// The panels beside the map, which say in text what it draws. Names go in as text, never as markup.

const element = (tag, textContent = "", className = "") => Object.assign(document.createElement(tag), { textContent, className });

function showSlot() {
  const mostListed = 60;
  const slot = senders[state.slot - 1] ?? [];
  const delivered = gateways.reduce((sum, i) => sum + queueAfter(i, state.slot), 0);
  byId("now-title").textContent = state.slot === 0 ? "Before the first slot" : `Slot ${number(state.slot)}`;
  byId("sends-title").textContent = state.slot === 0 ? "No transmissions yet" : count(slot.length, "transmission");
  byId("delivered").textContent = `${number(delivered)} of ${count(packetCount, "packet")} delivered`;
  byId("delivered-meter").style.width = `${packetCount ? (100 * delivered) / packetCount : 100}%`;

  const items = [...slot].sort((a, b) => bottleneck.has(b) - bottleneck.has(a)).slice(0, mostListed).map((i) => {
    const item = bottleneck.has(i) ? element("li", "◆ ", "critical") : element("li");
    item.append(element("bdi", shortName(i)), " → ", element("bdi", shortName(parents[i])));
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

function nodeFacts(i) {
  const queue = number(queueAfter(i, state.slot));
  if (isGateway(i)) return { Role: "gateway", Received: `${queue} of ${count(receives[i].length, "packet")}` };
  const route = routeOf(i);
  return {
    Parent: names[parents[i]],
    Route: `${count(route.length - 1, "hop")} to ${shortName(route.at(-1))}`,
    Sends: `${count(sends[i].length, "packet")}, ${number(data.packets[i])} of its own`,
    Queue: `${queue} now, ${number(data.peaks[i])} at its peak`,
  };
}

function showNode() {
  byId("node").hidden = state.selected < 0;
  if (state.selected < 0) return;
  byId("node-name").textContent = names[state.selected];
  const facts = Object.entries(nodeFacts(state.selected));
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
