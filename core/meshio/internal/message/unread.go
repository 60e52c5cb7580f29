package message

import "fmt"

// The ways to convert a format that is not read.
const (
	ViaCSV      = "save the sheet as CSV or .xlsx"
	ViaGDAL     = "convert it with: ogr2ogr -f GeoJSON -t_srs EPSG:4326 sites.geojson FILE"
	ViaGephi    = "open it in Gephi, and export it as GraphML"
	ViaGzip     = "unpack it, or use gzip"
	ViaTable    = "write a row of id, x and y for each node, or a row of two ids for each link"
	ViaNetworkx = "load it with networkx.%s, and save it with networkx.write_graphml"
)

// Unread refuses a format by its name, with a way to convert it.
func Unread(name, way string) error {
	return fmt.Errorf("this is %s, which is not read; %s", name, way)
}
