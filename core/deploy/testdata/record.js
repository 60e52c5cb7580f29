// Runs the script of the configuration in the current folder as TSCH-Sim does, and
// prints what it installs on each node, a JSON object a line. The arguments are the gateways' numbers.
"use strict";
const assert = require("assert");
const fs = require("fs");

const config = {APP_PACKET_SIZE: 100, ...JSON.parse(fs.readFileSync("config.json", "utf8"))};
const constants = {CELL_OPTION_TX: 1, CELL_OPTION_RX: 2, CELL_TYPE_NORMAL: 0};

class Neighbor {
  tx_cells_count = 0;
  queue = [];
  has_packets() {
    return this.queue.length > 0;
  }
  pop_packet() {
    return this.queue.shift();
  }
}

class Node {
  neighbors = new Map();
  routes = new Map();
  seqnum_generator = 0;
  seqnums = new Set();
  stats_mac_acked = 0;

  constructor(id) {
    this.id = id;
    this.config = config;
    // The 6tischMin scheduler supplies the shared cell.
    const shared = config.SCHEDULING_ALGORITHM === "6tischMin";
    this.record = {key: String(id), cells: [], packets: 0, receivers: [], routes: {}, failover: [], shared};
  }
  ensure_neighbor(id) {
    if (!this.neighbors.has(id)) {
      this.neighbors.set(id, new Neighbor());
      this.add_route(id, id);
    }
  }
  add_route(destination, nextHop) {
    this.routes.set(destination, nextHop);
    this.record.routes[destination] = String(nextHop);
  }
  add_slotframe(handle, name, length) {
    assert.equal(length, config.TSCH_SCHEDULE_CONF_DEFAULT_LENGTH);
    this.record.length = length;
    return this;
  }
  add_cell(slotframe, options, type, peer, timeslot, offset) {
    assert(slotframe === this && type === constants.CELL_TYPE_NORMAL);
    this.ensure_neighbor(peer);
    const cell = {options, peer: String(peer), timeslot, offset};
    this.record.cells.push(cell);
    return cell;
  }
  add_app_packet({destination, seqnum}) {
    const nextHop = this.routes.get(destination);
    assert(this.neighbors.get(nextHop).tx_cells_count > 0 && !this.seqnums.has(seqnum));
    this.seqnums.add(seqnum);
    if (gateways.includes(this.id)) {
      this.record.receivers.push(String(destination));
    } else {
      this.record.parent = String(nextHop);
      this.record.packets++;
    }
  }
  commit_ack(acknowledged) {
    this.stats_mac_acked += acknowledged;
    this.record.failover.push({to: String(this.tx_packet.nexthop_id), charged: this.tx_packet.num_transmissions});
  }

  // The parent answers only the 12th send to it, and the backup none. The packet stays in its queue.
  recordFailover() {
    const parent = Number(this.record.parent);
    this.neighbors.get(parent).queue.push({nexthop_id: parent, num_transmissions: 0, packetbuf: {}});
    const cells = this.record.cells.filter(({options}) => options === constants.CELL_OPTION_TX);
    cells.sort((a, b) => a.timeslot - b.timeslot);
    for (let k = 0, toParent = 0; toParent < 15; k++) {
      const {action, peer} = cells[k % cells.length];
      action?.(this);
      this.tx_packet = this.neighbors.get(Number(peer)).queue[0];
      if (this.tx_packet) {
        assert.equal(this.tx_packet.nexthop_id, Number(peer));
        this.tx_packet.num_transmissions++;
        toParent += Number(peer) === parent;
        this.commit_ack(toParent === 12 && Number(peer) === parent);
      }
    }
  }
}

class Packet {
  constructor(source, destination) {
    this.destination = destination;
  }
}

const nodes = new Map(config.NODE_TYPES.flatMap(({START_ID, COUNT}) =>
  Array.from({length: COUNT}, (_, k) => [START_ID + k, new Node(START_ID + k)])));
const gateways = process.argv.slice(2).map(Number);
const state = {config, constants, pkt: {Packet}, network: {get_node: (id) => nodes.get(id)}};
const callbacks = new Function("state", fs.readFileSync(config.SIMULATION_SCRIPT_FILE, "utf8"))(state);

// Once the nodes run, each meets all that it hears.
for (const {FROM_ID, TO_ID} of config.CONNECTIONS) {
  nodes.get(TO_ID).ensure_neighbor(FROM_ID);
}
for (const [asn, callback] of Object.entries(callbacks)) {
  assert(asn > 0 && asn % config.TSCH_SCHEDULE_CONF_DEFAULT_LENGTH === 0);
  callback(state);
}
for (const node of nodes.values()) {
  if (node.record.cells.some(({action}) => action)) {
    node.recordFailover();
  }
  console.log(JSON.stringify(node.record));
}
