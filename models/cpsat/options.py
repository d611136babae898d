"""CP-SAT's options: those that a true answer depends on, and those that suit each kind of query."""

from ortools.sat.python import cp_model

from spindleshop.instances.solving.budget import Budget

from ..linear.query import Query


def plain_solver(budget: Budget, workers: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    options = solver.parameters
    options.max_time_in_seconds = budget.remaining
    options.num_workers = workers
    options.absolute_gap_limit = 0
    options.catch_sigint_signal = False  # Ctrl-C reaches us through the budget
    # In OR-Tools 9.15 this detection can call a feasible model infeasible, when a large cost depends on two literals.
    options.auto_detect_greater_than_at_least_one_of = False
    # Its presolve of included constraints can overflow and cut off the optimum (google/or-tools#5293).
    options.presolve_inclusion_work_limit = 0
    return solver


def solver_for(query: Query, budget: Budget, *, is_small: bool) -> cp_model.CpSolver:
    solver = plain_solver(budget, budget.workers)
    options = solver.parameters
    options.random_seed = query.attempt
    options.linearization_level = 0
    if query.improve_only:
        # Many small neighbourhoods find more than a few large ones.
        options.use_lns_only = options.interleave_search = True
        options.lns_initial_deterministic_limit = 0.01
    elif query.is_probe:
        # The tables of costs do the LP's work here, at a fraction of its price.
        options.use_precedences_in_disjunctive_constraint = False
        options.default_restart_algorithms = "LUBY_RESTART"
    elif query.weighs_modes:
        # Only the LP sees how the modes trade against each other.
        options.linearization_level = 2
        options.add_lp_constraints_lazily = not is_small
        options.search_branching = cp_model.AUTOMATIC_SEARCH if is_small else cp_model.LP_SEARCH
        options.cut_level = 0
    if budget.workers > 1 and not query.improve_only:
        # Several workers each bring options of their own, so one is added that keeps ours.
        options.merge_text_format('subsolver_params { name: "ours" } extra_subsolvers: "ours"')
    return solver
