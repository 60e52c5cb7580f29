package netfile

import "errors"

func parseTable(*builder, string) error { return errors.New("tables are not read yet; give JSON") }
