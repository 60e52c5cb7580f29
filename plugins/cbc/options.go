package cbc

import (
	"slices"
	"strings"

	"github.com/rps/rps/plugins/internal/adapter"
)

// refused lists the commands that solve, touch files, silence the log, change
// the problem, or prune better points while still saying Optimal.
var refused = strings.Fields(`
	solve branchandcut initialsolve dualsimplex primalsimplex barrier eithersimplex doheuristic strengthen
	import export solution savesolution nextbestsolution gsolution savemodel restoremodel basisin basisout
	mipstart priorityin directory printmask stdin environment quit exit end stop loglevel messages
	maximize direction reallyscale reallyobjectivescale objectivescale rhsscale fixondj tightenfactor
	increment cutoff`)

// In these lists, what follows a | may be cut short or left out.
var (
	// steering has the limits, which CBC reports as such, and the choices of
	// heuristic, branching, simplex rule and the usual cuts.
	steering = strings.Fields(`
		sec|onds timem|ode maxn|odes maxso|lutions maxsaved|solutions ratio|gap allow|ablegap
		thread|s randoms|eed randomc|bcseed
		heur|isticsonoff combine|solutions combine2|solutions dins divings|ome divingc|oefficient
		divingf|ractional divingg|uided divingl|inesearch divingp|seudocost divingv|ectorlength diveo|pt dives|olves
		feas|ibilitypump passf|easibilitypump pumpt|une greedy|heuristic naive|heuristics pivotandc|omplement
		pivotandf|ix proximity|search randomi|zedrounding rens rins round|ingheuristic vnd|variableneighborhoodsearch
		node|strategy cost|strategy strong|branching trust|pseudocosts hot|startmaxits
		presolve passp|resolve crash idiot|crash sprint|crash dualp|ivot primalp|ivot perturb|ation scal|ing
		fact|orization maxf|actor spars|efactor
		clique|cuts flow|covercuts gomory|cuts knapsack|cuts mixed|integerroundingcuts zero|halfcuts
		cutd|epth cutl|ength passc|uts passt|reecuts slow|cutpasses`)
	// steeringIfOff can only be trusted off: on, they undo a workaround, or add
	// cuts that are seldom used and little tested.
	steeringIfOff = strings.Fields(`
		preprocess probing|cuts two|mircuts cuts|onoff gmi|cuts lagomory|cuts latwomir|cuts lift|andprojectcuts
		reduce|andsplitcuts reduce2|andsplitcuts residual|capacitycuts local|treesearch`)
)

// refuses allows for CBC's commands being abbreviated, and in any case.
func refuses(option string) bool {
	option = strings.ToLower(option)
	return slices.ContainsFunc(refused, func(command string) bool { return strings.HasPrefix(command, option) })
}

func steers(o adapter.Option, _ string) bool {
	name := strings.ToLower(o.Name)
	named := func(entry string) bool {
		stem, rest, _ := strings.Cut(entry, "|")
		return len(name) >= len(stem) && strings.HasPrefix(stem+rest, name)
	}
	// With no value, an option would swallow the next argument.
	return o.Value != "" && slices.ContainsFunc(steering, named) || strings.EqualFold(o.Value, "off") && slices.ContainsFunc(steeringIfOff, named)
}
