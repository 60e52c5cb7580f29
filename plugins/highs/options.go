package highs

import (
	"regexp"
	"strings"

	"github.com/rps/rps/plugins/internal/adapter"
)

// refused matches the options that move files or the log, or change the problem.
var refused = regexp.MustCompile(`file|^write_|^read_|^output_flag$|^log_to_console$|^mip_improving_solution|` +
	`^objective_bound$|^solve_relaxation$|^infinite_|_matrix_value$|^user_`)

// steering matches the limits, which HiGHS reports as such, and the choices of
// heuristic, cut, branching and simplex rule. No tolerance is among them.
var steering = regexp.MustCompile(`^(?:` + strings.Join(strings.Fields(`
	time_limit objective_target mip_(?:rel|abs)_gap mip_max_\w+ (?:simplex|ipm)_iteration_limit
	threads parallel random_seed ranging
	mip_heuristic_\w+ mip_detect_symmetry mip_allow_restart mip_allow_cut_separation_at_nodes mip_root_presolve_only
	mip_lifting_for_probing mip_(?:lp|pool)_age_limit mip_pool_soft_limit mip_pscost_minreliable
	mip_min_cliquetable_entries_for_parallelism mip_search_simulate_concurrency
	simplex_\w*strategy simplex_update_limit simplex_m(?:in|ax)_concurrency ipx_dualize_strategy use_warm_start
	presolve_rule_off (?:restart_)?presolve_reduction_limit presolve_substitution_maxfillin
	mip_report_level mip_min_logging_interval log_githash timeless_log`), "|") + `)$`)

func steers(o adapter.Option, version string) bool {
	switch o.Name {
	case "presolve":
		return o.Value == "off" || !faultyPresolve(version)
	case "solver", "mip_lp_solver":
		// Before 1.12, naming a solver drops integrality, which the check of the point
		// catches. A first-order method stops well short of the optimum.
		return !strings.Contains(o.Value, "pdlp")
	case "run_crossover":
		return o.Value == "on"
	}
	return steering.MatchString(o.Name)
}
