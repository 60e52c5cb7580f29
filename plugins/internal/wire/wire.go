// Package wire holds what the two ends of the backend protocol share: the
// terms of a launch, and the packing of models into messages.
package wire

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/hashicorp/go-plugin"
)

// Version is the protocol's major version, as in the .proto's package name.
const Version = 1

// Handshake tells a plugin that a host launched it, and for which protocol.
var Handshake = plugin.HandshakeConfig{
	ProtocolVersion:  Version,
	MagicCookieKey:   "RPS_PLUGIN",
	MagicCookieValue: "solver-backend",
}

// LogLevelVariable tells a plugin the lowest level that the host will show.
const LogLevelVariable = "RPS_LOG_LEVEL"

// AttachPrefix and a socket's path name a plugin that is already running.
const AttachPrefix = "attach:"

// Window is the flow-control window of both ends. Fixing it also ends the pings
// with which gRPC sizes it, which would add to every small round trip.
const Window = 8 << 20

// maxSocketParent leaves room for two generated names within the 104 bytes that
// a socket's path may have on macOS.
const maxSocketParent = 60

// SocketParent returns dir if a socket two levels below it can be bound and
// named in a handshake or a comma list, and otherwise a folder where it can.
func SocketParent(dir string) string {
	if runtime.GOOS == "windows" || len(dir) <= maxSocketParent && !strings.ContainsAny(dir, "|,\n") {
		return dir
	}
	return "/tmp"
}

// TempDir is [os.TempDir] as an absolute path.
func TempDir() string {
	if dir, err := filepath.Abs(os.TempDir()); err == nil {
		return dir
	}
	return os.TempDir()
}

// Text makes s fit for a protobuf string, which must be valid UTF-8, and cuts
// it to about limit bytes.
func Text(s string, limit int) string {
	return strings.ToValidUTF8(s[:min(len(s), limit)], "\uFFFD")
}

// Optional returns v as an optional field that is present if has is set.
func Optional(v float64, has bool) *float64 {
	if !has {
		return nil
	}
	return &v
}
