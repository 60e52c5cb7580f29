// Runs the script of the configuration in the current folder as TSCH-Sim does, and
// prints what it installs on each node, a JSON object a line.
"use strict";
const assert = require("assert");
const fs = require("fs");

const config = {MAC_SLOT_DURATION_US: 10000, APP_PACKET_SIZE: 100, ...JSON.parse(fs.readFileSync("config.json", "utf8"))};
const constants = {CELL_OPTION_TX: 1, CELL_OPTION_RX: 2, CELL_TYPE_NORMAL: 0};

class Node {
  constructor(id) {
    Object.assign(this, {id, neighbors: new Map(), routes: new Map(), seqnum_generator: 0, seqnums: new Set()});
    // The 6tischMin scheduler supplies the shared cell.
    this.record = {key: String(id), cells: [], packets: 0, shared: config.SCHEDULING_ALGORITHM === "6tischMin"};
  }
  ensure_neighbor(id) {
    if (!this.neighbors.has(id)) {
      this.neighbors.set(id, {tx_cells_count: 0});
      this.add_route(id, id);
    }
  }
  add_route(destination, nextHop) {
    this.routes.set(destination, nextHop);
  }
  add_slotframe(handle, name, length) {
    assert.equal(length, config.TSCH_SCHEDULE_CONF_DEFAULT_LENGTH);
    this.record.length = length;
    return this;
  }
  add_cell(slotframe, options, type, peer, timeslot, offset) {
    assert(slotframe === this && type === constants.CELL_TYPE_NORMAL);
    this.ensure_neighbor(peer);
    return this.record.cells.push({options, peer: String(peer), timeslot, offset});
  }
  add_app_packet({gateway, seqnum}) {
    const parent = this.routes.get(gateway);
    assert(this.neighbors.get(parent).tx_cells_count > 0 && !this.seqnums.has(seqnum));
    this.seqnums.add(seqnum);
    Object.assign(this.record, {gateway: String(gateway), parent: String(parent), packets: this.record.packets + 1});
  }
}

class Packet {
  constructor(source, gateway) {
    this.gateway = gateway;
  }
}

const [{START_ID, COUNT}] = config.NODE_TYPES;
const nodes = new Map(Array.from({length: COUNT}, (_, k) => [START_ID + k, new Node(START_ID + k)]));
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
  console.log(JSON.stringify(node.record));
}
