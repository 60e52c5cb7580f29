// Package pb is generated from plugins/backend/backend.proto.
//
// Run `go generate` here, with protoc on PATH, after changing that file.
// protoc-gen-go has the version of the protobuf module in go.mod.
package pb

//go:generate go build -o .tools/ google.golang.org/protobuf/cmd/protoc-gen-go
//go:generate env GOBIN=$PWD/.tools go install google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2
//go:generate protoc --plugin=.tools/protoc-gen-go --plugin=.tools/protoc-gen-go-grpc -I ../../backend --go_out=paths=source_relative:. --go-grpc_out=paths=source_relative:. backend.proto
//go:generate rm -r .tools
