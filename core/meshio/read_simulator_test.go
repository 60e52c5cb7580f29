package meshio_test

import (
	"fmt"
	"testing"
)

func TestReadTSCHSim(t *testing.T) {
	const chain = "1* 2 3 | 1~2 2~3"
	config := func(keys string) string {
		return `{"NODE_TYPES": [{"NAME": "root", "COUNT": 1}, {"NAME": "mote", "COUNT": 2}], ` + keys + "}"
	}
	const placed = `"POSITIONS": [{"ID": 1, "X": 0, "Y": 0}, {"ID": 2, "X": 100, "Y": 0}, {"ID": 3, "X": 195, "Y": 0}]`
	const listed = `"CONNECTIONS": [{"FROM_ID": 1, "TO_ID": 2, "LINK_QUALITY": 0.9}, {"FROM_ID": 2, "TO_ID": 1, "LINK_QUALITY": 0.8},
		{"NODE_TYPE": "mote"}, {"FROM_ID": 1, "TO_ID": 3, "LINK_QUALITY": 0}, {"FROM_ID": 3, "TO_ID": 1, "LINK_QUALITY": 0}]`
	pdr := options{Radio: radio{PDR: "pdr"}}
	runReadCases(t, []readCase{
		{name: "connections", text: config(listed), opts: pdr, want: chain + " | 1!3 1~2:0.8"},
		{name: "without --pdr", text: config(listed), want: chain + " | 1!3", warns: "add --pdr pdr"},
		// At 100 of 200 m the signal is 30·log 2 − 4 = 5.03 dB above the middle, which gives 0.993.
		{name: "logistic loss", text: config(placed), opts: pdr, want: chain + " | 1!3 1~2:0.99 2~3:0.99"},
		{
			name: "unit disk", opts: pdr, want: chain + " | 1~2:0.6 2~3:0.63",
			text: `{"UDGM_TRANSMIT_RANGE_M": 100, ` + placed + `,
				"NODE_TYPES": [{"NAME": "n", "COUNT": 3, "UDGM_RX_SUCCESS": 0.6, "CONNECTIONS": [{"NODE_TYPE": "n", "LINK_MODEL": "UDGM"}]}]}`,
		},
		{name: "--range", text: config(placed), opts: options{Range: 100}, want: chain, warns: "takes the place"},
		{name: "mobility", text: config(listed + `, "MOBILITY_MODEL": "Line"`), want: chain + " | 1!3", warns: "mobility"},
		{
			name: "by channel", opts: pdr, want: "1* 2 | 1~2 | 1~2:0.75", warns: "for each channel",
			text: `{"NODE_TYPES": [{"NAME": "n", "COUNT": 2}], "CONNECTIONS": [{"NODE_TYPE": "n", "LINK_QUALITY": {"15": 1, "20": 0.5}}]}`,
		},
		{name: "generated positions", text: config(`"POSITIONING_LAYOUT": "Mesh"`), fails: "list them under POSITIONS"},
		{name: "trace", text: config(`"TRACE_FILE": "site.k7"`), fails: "give that trace"},
		{name: "unknown node", text: config(`"CONNECTIONS": [{"FROM_ID": 1, "TO_ID": 9}]`), fails: `CONNECTIONS[0]: to_id is "9"`},
	})
}

// cooja writes a simulation of three motes in a row, 40 apart, in the old and the new layout.
func cooja(medium, plugins string) string {
	mote := func(id int, position string) string {
		return fmt.Sprintf("<mote><interface_config>Position %s</interface_config><interface_config>ID <id>%d</id></interface_config></mote>", position, id)
	}
	return "<?xml version='1.0'?>\n<simconf><simulation><radiomedium>\norg.contikios.cooja.radiomediums." + medium + "</radiomedium>" +
		"<motetype>Sky" + mote(1, `<pos x="0" y="5"/>`) + "</motetype>" + mote(2, "<x>40.0</x><y>5</y><z>0</z>") + mote(7, `<pos x="80" y="5"/>`) +
		"</simulation><plugin>Visualizer<plugin_config><mote>0</mote></plugin_config></plugin>" + plugins + "</simconf>"
}

func TestReadCooja(t *testing.T) {
	const chain = "1* 2 7 | 1~2 2~7"
	disk := func(interference int, more string) string {
		return fmt.Sprintf("\n<transmitting_range>50</transmitting_range><interference_range>%d</interference_range>%s", interference, more)
	}
	edge := func(from, to int, ratio string) string {
		return fmt.Sprintf("<edge><source>%d</source><dest>Radio<radio>%d</radio><ratio>%s</ratio></dest></edge>", from, to, ratio)
	}
	const lossy = "<success_ratio_tx>0.9</success_ratio_tx><success_ratio_rx>0.5</success_ratio_rx>"
	root, pdr := gateway("1"), options{Gateways: []string{"1"}, Radio: radio{PDR: "pdr"}}
	runReadCases(t, []readCase{
		{name: "interference range", text: cooja("UDGM"+disk(80, ""), ""), opts: root, want: chain + " | 1!7"},
		{name: "short interference range", text: cooja("UDGM"+disk(60, ""), ""), opts: root, want: chain},
		{name: "the flag wins", text: cooja("UDGM"+disk(60, ""), ""), opts: options{Gateways: root.Gateways, Radio: radio{InterferenceRange: 80}}, want: chain + " | 1!7"},
		{name: "loss by distance", text: cooja("UDGM"+disk(0, lossy), ""), opts: pdr, want: chain + " | 1~2:0.61 2~7:0.61"},
		{name: "constant loss", text: cooja("UDGMConstantLoss"+disk(0, lossy), ""), opts: pdr, want: chain + " | 1~2:0.45 2~7:0.45"},
		{
			name: "edges", opts: pdr, want: chain + " | 1!7 1~2:0.7", warns: "1 one-way link only to interfere",
			text: cooja("DirectedGraphMedium"+edge(1, 2, "0.7")+edge(2, 1, "0.9")+edge(2, 7, "1")+edge(7, 2, "1")+edge(7, 1, "1"), ""),
		},
		{name: "mobility", text: cooja("UDGM"+disk(0, ""), "<plugin>org.contikios.cooja.plugins.Mobility</plugin>"), opts: root, want: chain, warns: "mobility"},
		{name: "another medium", text: cooja("MRM", ""), opts: root, fails: `"MRM" is not modelled`},
	})
}
