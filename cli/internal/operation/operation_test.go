package operation

import (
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
