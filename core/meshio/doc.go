// Package meshio reads networks from the files that people have, and writes
// networks and results as JSON. docs/input.md describes the formats.
package meshio
