package command

import (
	"github.com/spf13/cobra"

	"github.com/rps/rps/core"
)

// goalFlags say what else than a short frame a plan is for.
type goalFlags struct{}

func (g *goalFlags) register(cmd *cobra.Command, opts *core.Options) {
	cmd.Flags().Var((*positive)(&opts.MaxSlots), "max-slots", "fail unless a plan of at most this many slots is found")
	completeWith(cmd, "max-slots", nil)
}
