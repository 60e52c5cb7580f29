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
        default: protocol
        description: protocol or primary.
