"""Which of CP-SAT's settings are known only to steer its search."""

import functools
import logging
import re
from collections.abc import Iterable

# Limits, which show in the status, and choices of worker, heuristic, cut and
# presolve effort. No tolerance, scaling or assumption about the model is among them.
STEERING = re.compile(
    r"""
    max_(time_in_seconds|deterministic_time|number_of_conflicts|memory_in_mb) | (absolute|relative)_gap_limit
    | stop_after_first_solution | random_seed | randomize_search | permute_\w+ | log_\w+
    | num_(workers|search_workers|full_subsolvers|violation_ls) | (extra_|ignore_|filter_)?subsolvers
    | interleave_\w+ | share_\w+ | shared_tree_\w+
    | search_branching | (initial|random)_polarity\w* | preferred_variable_order
    | \w*restart\w* | clause_cleanup_\w+
    | use_(lns|lns_only|rins_lns|lb_relax_lns|feasibility_pump|feasibility_jump)
    | use_(phase_saving|objective_lb_search)
    | feasibility_jump_\w+ | lns_\w+ | optimize_with_(core|lb_tree_search) | exploit_\w+
    | repair_hint | hint_conflict_limit
    | linearization_level | cut_level | max_num_cuts | add_(cg|mir|zero_half|clique|rlt)_cuts
    | cp_model_(presolve|probing_level|use_sat_presolve) | max_presolve_iterations | symmetry_level
    """,
    re.VERBOSE,
)
# One word or number, or a list of names, so that a value cannot hold a second setting.
PLAIN_VALUE = re.compile(r"""[\w.+-]+ | "\w+" | \[ [\w",\ ]* \]""", re.VERBOSE)


def unvetted(settings: Iterable[tuple[str, str]]) -> list[str]:
    """Returns the names of the settings under which no proof counts, and warns of each once."""
    names = sorted(k for k, v in settings if not (STEERING.fullmatch(k) and PLAIN_VALUE.fullmatch(v)))
    for name in names:
        _warn(name)
    return names


@functools.cache
def _warn(name: str) -> None:
    logging.warning(
        "the option %s is not known to leave a proof sound, so the answer will be at most feasible", name
    )
