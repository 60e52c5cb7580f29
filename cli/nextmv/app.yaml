# The manifest of the Nextmv app. See docs/nextmv.md.
type: go
runtime: ghcr.io/nextmv-io/runtime/default:latest
build:
  command: go build -o main .
  environment:
    GOOS: linux
    GOARCH: arm64
    CGO_ENABLED: "0"
files:
  - main
configuration:
  options:
    items:
      - name: solve.duration
        option_type: string
        default: 30s
        description: Wall time for the whole run, as a Go duration.
      - name: method
        option_type: string
        default: auto
        description: auto, ilp or lagrangian.
      - name: backend
        option_type: string
        default: native
        description: native, or another backend if its solver is on the machine.
      - name: interference
        option_type: string
        description: protocol, bidirectional or primary; protocol unless the radio is tsch.
      - name: radio
        option_type: string
        description: tsch, a preset for the radio's other options.
      - name: channels
        option_type: int
        description: The number of channels.
      - name: rate
        option_type: string
        description: The link attribute that gives packets a slot.
      - name: pdr
        option_type: string
        description: The link attribute that gives the delivery ratio.
      - name: min-pdr
        option_type: float
        description: Pairs with a lower delivery ratio only interfere.
      - name: headroom
        option_type: float
        description: Each link gets this many times the cells that it needs.
      - name: interference-range
        option_type: float
        description: Nodes at most this far apart hear each other.
      - name: interference-hops
        option_type: int
        description: Nodes at most this many links apart hear each other.
      - name: queue-limit
        option_type: string
        description: The most packets that a node may hold after it receives one, or none.
      - name: parents
        option_type: string
        description: The node attribute that fixes a node's parent.
      - name: polish
        option_type: string
        description: How long to go on saving cells and queue space, as a Go duration; 0 turns it off.
      - name: work-limit
        option_type: float
        description: Stop after this much work, where 1 is about a second, so that a run repeats itself.
      - name: backups
        option_type: bool
        description: Give nodes a second parent, and spare cells for any one failure.
      - name: failure-headroom
        option_type: float
        description: With backups, the headroom that links keep in a failure.
      - name: max-slots
        option_type: int
        description: The longest plan to accept.
      - name: downlink
        option_type: bool
        description: Also plan the packets that each node receives.
      - name: packets-down
        option_type: int
        description: What each node receives, unless it has packets_down.
      - name: wired
        option_type: string
        description: The link types that are wires, as a comma list.
      - name: capacity
        option_type: string
        description: The link attribute that gives its speed, as in Mbit/s.
      - name: demand
        option_type: string
        description: Each node's traffic in that unit, or the node attribute that gives it.
      - name: demand-down
        option_type: string
        description: The same for the downlink.
      - name: add
        option_type: int
        description: Choose this many more gateways.
      - name: candidates
        option_type: string
        description: The node attribute that is true where a gateway may be added.
