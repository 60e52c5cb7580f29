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

// setMACs gives the motes their hardware addresses or, if none has one, Cooja's.
func setMACs(motes []mote, texts []string) (hardware bool, err error) {
	if !slices.ContainsFunc(texts, func(text string) bool { return text != "" }) {
		for i := range motes {
			// With IPv6, Cooja repeats the mote's 16-bit id four times.
			motes[i].MAC = new(eui64)
			binary.BigEndian.PutUint64(motes[i].MAC[:], uint64(motes[i].Number)*0x0001_0001_0001_0001)
		}
		return false, nil
	}
	if len(texts) != len(motes) {
		return false, fmt.Errorf("there are %d MAC addresses for %d nodes; give each one", len(texts), len(motes))
	}
	const orCooja = "or give --mac '' for Cooja's addresses"
	owners := map[eui64]string{}
	for i, text := range texts {
		id := motes[i].ID
		if text == "" {
			return false, fmt.Errorf("node %q has no MAC address, though others do; add it, %s", id, orCooja)
		}
		mac, ok := parseMAC(text)
		if !ok {
			return false, fmt.Errorf("node %q has the MAC address %q; write its radio's 8 bytes, "+
				"as in 00:12:4b:00:06:0d:9e:c1, %s", id, text, orCooja)
		}
		if other, taken := owners[mac]; taken {
			return false, fmt.Errorf("nodes %q and %q both have the MAC address %v; give each its own", other, id, mac)
		}
		motes[i].MAC = &mac
		owners[mac] = id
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
