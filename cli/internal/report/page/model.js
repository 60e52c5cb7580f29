// The result, what follows from it, and the state that the views share.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { names, parents, uplinkSlots } = data;
const slotCount = data.children.length;
const nodes = names.map((_, i) => i);
const isGateway = (i) => parents[i] < 0;
const gateways = nodes.filter(isGateway);
const children = nodes.map(() => []);
for (const i of data.order) if (!isGateway(i)) children[parents[i]].push(i);
const bottleneck = new Set(data.bottleneck);
const backups = new Map(data.backups);
const ringed = new Set(data.ringed);
const sum = (list) => list.reduce((total, n) => total + n, 0);
const packetCount = sum(data.packets);
const packetsDownCount = sum(data.packetsDown ?? []);
const inDownlink = (t) => t > uplinkSlots;

// holder is the node at which node i's packets wait: itself, or the far end of the wires that lead up from it.
const holder = (i) => data.holders?.[i] ?? i;
const isWired = (i) => holder(i) !== i;

// cellAt describes cell k of slot t, which is counted from 1. A spare cell is `toBackup`, or else leads to the parent.
function cellAt(t, k) {
  const [spareKind, backupKind] = [1, 2]; // as in frame.go
  const child = data.children[t - 1][k];
  const kind = data.kinds?.[t - 1][k];
  const toBackup = kind === backupKind;
  const spare = toBackup || kind === spareKind;
  const above = toBackup ? backups.get(child) : parents[child];
  return {
    child,
    from: inDownlink(t) ? above : child,
    to: inDownlink(t) ? child : above,
    channel: data.channels?.[t - 1][k] ?? 0,
    moved: spare ? 0 : (data.moved?.[t - 1][k] ?? 1),
    spare,
    toBackup,
  };
}

const cellsIn = (t) => data.children[t - 1]?.map((_, k) => cellAt(t, k)) ?? [];

// The slots, counted from 1 and ascending, in which each node sends and receives. `places` says where each of
// its sends stands in that slot.
const [sends, places, receives] = [0, 1, 2].map(() => nodes.map(() => []));
// Each node's queue: the slots that change it, ascending, and its length after none, one, two and so on of them.
const queueSlots = nodes.map(() => []);
const queueLengths = nodes.map(() => [0]);

function setQueue(i, t, length) {
  queueSlots[i].push(t);
  queueLengths[i].push(length);
}

const addToQueue = (i, t, packets) => setQueue(holder(i), t, queueLengths[holder(i)].at(-1) + packets);

// beginDownlink gives each gateway the packets of its tree, in place of those that it has received.
function beginDownlink() {
  for (const i of gateways) setQueue(i, uplinkSlots + 1, sum(children[i].map((child) => data.sentDown[child])));
}

for (const i of nodes) queueLengths[holder(i)][0] += data.packets[i];
for (let t = 1; t <= slotCount; t++) {
  if (t === uplinkSlots + 1) beginDownlink();
  cellsIn(t).forEach(({ from, to, moved }, k) => {
    sends[from].push(t);
    places[from].push(k);
    receives[to].push(t);
    if (moved === 0) return;
    addToQueue(from, t, -moved);
    addToQueue(to, t, moved);
  });
}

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

// queueAfter is what node i holds after slot t. In the uplink, a gateway holds what it has been delivered.
const queueAfter = (i, t) => queueLengths[i][countUpTo(queueSlots[i], t)];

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
  backups: false,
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
