package host

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	goplugin "github.com/hashicorp/go-plugin"

	"github.com/rps/rps/plugins/internal/wire"
)

// usesTLS is set where go-plugin listens on TCP, which any local user can reach.
// Elsewhere the socket's folder keeps them out, at no cost to the launch.
const usesTLS = runtime.GOOS == "windows"

const notAPlugin = "check that it is an rpsctl backend, and that it runs on this machine"

// unfitError marks a launch that shows the file to be no backend for this host.
// A silent exit or stray output is not one, since a crash looks the same.
type unfitError struct{ error }

// handshake checks the first line that a plugin prints, and hands it to go-plugin
// only if it is sound. Its fields may be read once the process has exited.
type handshake struct {
	reader *io.PipeReader
	writer *io.PipeWriter
	taken  bool
	fault  error
}

func newHandshake() *handshake {
	h := &handshake{}
	h.reader, h.writer = io.Pipe()
	return h
}

// take reports whether line is the first.
func (h *handshake) take(line, socketDir string) bool {
	if h.taken {
		return false
	}
	h.taken, h.fault = true, checkHandshake(line, socketDir)
	if h.fault == nil {
		_, _ = io.WriteString(h.writer, line+"\n") // go-plugin reads to the end
	}
	h.close()
	return true
}

func (h *handshake) close() { _ = h.writer.Close() }

// checkHandshake reads CORE|VERSION|NETWORK|ADDRESS|PROTOCOL|CERTIFICATE.
func checkHandshake(line, socketDir string) error {
	fields := strings.Split(strings.TrimSpace(line), "|")
	if len(fields) < 4 || fields[0] != strconv.Itoa(goplugin.CoreProtocolVersion) {
		return fmt.Errorf("printed %q where a plugin's handshake should be; if it is an rpsctl backend, it must print to standard error instead",
			wire.Text(line, maxQuote))
	}
	fields = append(fields, "", "")
	version, network, address, protocol, certificate := fields[1], fields[2], fields[3], fields[4], fields[5]
	private := network == "unix" && sameFile(filepath.Dir(address), socketDir) ||
		usesTLS && network == "tcp" && strings.HasPrefix(address, "127.0.0.1:")
	switch {
	case version != strconv.Itoa(wire.Version):
		return unfitError{fmt.Errorf("speaks protocol version %s, and this rpsctl speaks version %d; update the older of the two",
			printable(version), wire.Version)}
	case protocol != string(goplugin.ProtocolGRPC):
		return fmt.Errorf("offers the protocol %q; it must serve gRPC, and end its handshake with |grpc", wire.Text(protocol, maxQuote))
	case !private:
		return fmt.Errorf("listens on %s %s, where other users could reach it; it must use a Unix socket in %s",
			printable(network), printable(address), goplugin.EnvUnixSocketDir)
	case usesTLS && certificate == "" || !usesTLS && certificate != "":
		return errors.New("must give a certificate in its handshake if PLUGIN_CLIENT_CERT is set, and otherwise none")
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// diagnose gives the cause and the remedy of a failed launch, for which go-plugin
// gave err. The process has been killed.
func (p *process) diagnose(err error) error {
	path := p.cmd.Path
	switch {
	case p.startErr != nil:
		if pathErr, ok := errors.AsType[*os.PathError](p.startErr); ok {
			err = pathErr.Err
		}
		return unfitError{fmt.Errorf("%s cannot be run (%w); check that it is a program for this machine, or a script whose #! line names one", path, err)}
	case p.cmd.ProcessState == nil:
		return err
	case !p.handshake.taken:
		return fmt.Errorf("%s ended (%v) before a plugin's handshake%s; %s", path, p.cmd.ProcessState, p.output.lastWords(), notAPlugin)
	case p.handshake.fault != nil:
		return fmt.Errorf("%s %w", path, p.handshake.fault)
	}
	return fmt.Errorf("%s made a handshake but could not be reached (%s)%s", path, printable(err.Error()), p.output.lastWords())
}
