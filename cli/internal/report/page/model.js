// The result, what follows from it, and the state that the views share.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { names, parents, senders } = data;
const slotCount = senders.length;
const nodes = names.map((_, i) => i);
const isGateway = (i) => parents[i] < 0;
const gateways = nodes.filter(isGateway);
const children = nodes.map(() => []);
for (const i of data.order) if (!isGateway(i)) children[parents[i]].push(i);
const bottleneck = new Set(data.bottleneck);
const packetCount = data.packets.reduce((sum, packets) => sum + packets, 0);

// The slots, counted from 1 and ascending, in which each node sends and receives. `places` says where each of
// its sends stands in that slot.
const [sends, places, receives] = [0, 1, 2].map(() => nodes.map(() => []));
// The packets that each node has sent and received after none, one, two and so on of those slots.
const [sentSoFar, receivedSoFar] = [0, 1].map(() => nodes.map(() => [0]));
const channelOf = (t, k) => data.channels?.[t - 1][k] ?? 0;
const movedBy = (t, k) => data.moved?.[t - 1][k] ?? 1;
senders.forEach((slot, index) => slot.forEach((i, k) => {
  const [t, parent] = [index + 1, parents[i]];
  sends[i].push(t);
  places[i].push(k);
  receives[parent].push(t);
  for (const totals of [sentSoFar[i], receivedSoFar[parent]]) totals.push(totals.at(-1) + movedBy(t, k));
}));

const largest = (list, measure) => list.reduce((most, item) => Math.max(most, measure(item)), -Infinity);
const smallest = (list, measure) => -largest(list, (item) => -measure(item));
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
const numberFormat = new Intl.NumberFormat("en", { maximumSignificantDigits: 12 });
const number = (n) => numberFormat.format(n);
const plural = (n, noun) => (n === 1 ? noun : `${noun}s`);
const count = (n, noun) => `${number(n)} ${plural(n, noun)}`;

// countUpTo is how many of the ascending slots are at most t.
function countUpTo(slots, t) {
  let low = 0;
  for (let high = slots.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (slots[middle] <= t) low = middle + 1;
    else high = middle;
  }
  return low;
}

// queueAfter is what node i holds after slot t. For a gateway, that is what it has been delivered.
const queueAfter = (i, t) => data.packets[i] + receivedSoFar[i][countUpTo(receives[i], t)] - sentSoFar[i][countUpTo(sends[i], t)];

// interferers lists the nodes that i hears without a link to them.
const interferers = (i) => data.hearing.filter((pair) => pair.includes(i)).map(([a, b]) => a + b - i);

// routeOf lists the nodes from i to its gateway.
function routeOf(i) {
  const route = [i];
  while (!isGateway(route.at(-1))) route.push(parents[route.at(-1)]);
  return route;
}

const state = {
  slot: 0, // 0 is the moment before the first slot
  playing: false,
  selected: -1, // a node, or -1
  quality: false, // whether the map shows these
  hearing: false,
};

// Views register a function here. It gets the set of keys of state that changed, and "theme" if the colours or
// the size of the window did.
const views = [];
const changed = new Set();

// update changes the state, and redraws the views once, in the next frame.
function update(change) {
  if (changed.size === 0) {
    requestAnimationFrame(() => {
      const keys = new Set(changed);
      changed.clear();
      for (const view of views) view(keys);
    });
  }
  Object.assign(state, change);
  changed.add("frame");
  for (const key of Object.keys(change)) changed.add(key);
}
