package operation

import (
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio"
)

func TestRenewDropsTheLoadsOfADownlinkThatIsOff(t *testing.T) {
	for _, downlink := range []bool{true, false} {
		earlier := meshio.Spec{Downlink: downlink, PacketsDown: new(2), Traffic: meshio.TrafficOptions{DemandDown: "5"}}
		spec := Renew(earlier, meshio.Spec{})
		if (spec.PacketsDown != nil) != downlink || (spec.Traffic.DemandDown != "") != downlink {
			t.Errorf("with Downlink %v, got %v", downlink, spec.Flags())
		}
	}
}

func TestOnlyATraceKeepsHeadroomInAFailureByDefault(t *testing.T) {
	const trace = `{"node_count": 2, "channels": [15]}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2025-05-06 09:00:05,0,1,,-80,1,50
2025-05-06 09:00:06,1,0,,-80,1,50
`
	for text, want := range map[string]float64{trace: TraceFailureHeadroom, "0 1\n": 0} {
		p, _, err := meshio.ReadProblem(t.Context(), strings.NewReader(text), meshio.Spec{Gateways: []string{"0"}})
		if err != nil {
			t.Fatal(err)
		}
		if byDefault, given := FailureHeadroom(0, p), FailureHeadroom(1, p); byDefault != want || given != 1 {
			t.Errorf("got %v by default and %v for 1, want %v and 1, for:\n%s", byDefault, given, want, text)
		}
	}
}
