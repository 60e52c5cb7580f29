package deploy

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"net"
	"slices"
	"strings"
)

// eui64 is an IEEE 802.15.4 extended address.
type eui64 [8]byte

func (a eui64) String() string { return net.HardwareAddr(a[:]).String() }

// HasMACs reports whether any node has a hardware address.
func HasMACs(texts []string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return text != "" })
}

// setMACs gives the nodes their hardware addresses or, if none has one, Cooja's.
func setMACs(nodes []node, texts []string) (hardware bool, err error) {
	if !HasMACs(texts) {
		for i, n := range nodes {
			// With IPv6, Cooja repeats the mote's 16-bit id four times.
			binary.BigEndian.PutUint64(nodes[i].MAC[:], uint64(n.Number)*0x0001_0001_0001_0001)
		}
		return false, nil
	}
	const orCooja = "or give --mac '' for Cooja's addresses"
	owners := map[eui64]string{}
	for i, n := range nodes {
		if texts[i] == "" {
			return false, fmt.Errorf("node %q has no MAC address, though others do; add it, %s", n.ID, orCooja)
		}
		mac, ok := parseMAC(texts[i])
		if !ok {
			return false, fmt.Errorf("node %q has the MAC address %q; write its radio's 8 bytes, as in 00:12:4b:00:06:0d:9e:c1, %s", n.ID, texts[i], orCooja)
		}
		if other, taken := owners[mac]; taken {
			return false, fmt.Errorf("nodes %q and %q both have the MAC address %v; give each its own", other, n.ID, mac)
		}
		nodes[i].MAC, owners[mac] = mac, n.ID
	}
	return true, nil
}

// parseMAC reads 16 hexadecimal digits with any of the usual separators. It refuses the
// two addresses that Contiki-NG uses for beacons and broadcast.
func parseMAC(text string) (mac eui64, ok bool) {
	digits := strings.NewReplacer(":", "", "-", "", ".", "", " ", "", "0x", "").Replace(text)
	bytes, err := hex.DecodeString(digits)
	if err != nil || len(bytes) != len(mac) {
		return mac, false
	}
	value := binary.BigEndian.Uint64(bytes)
	return eui64(bytes), value != 0 && ^value != 0
}
