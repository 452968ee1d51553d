/*
 * independent_set.c
 *	  Independent sets, by their size or by their weight.
 */
#include "postgres.h"

#include <math.h>

#include "engine/start.h"
#include "problems/independent_set/independent_set.h"
#include "problems/independent_set/refine.h"
#include "problems/independent_set/tiny.h"
#include "problems/independent_set/weighted_greedy.h"

static MrSetBound
improve_unweighted(MrRun *run, bool *chosen)
{
	double *weight = mr_array(run->budget, double, run->ids.count);
	MrSetProblem problem = {run, weight};
	MrSetBound bound;

	for (uint32 v = 0; v < run->ids.count; v++)
		weight[v] = 1;
	bound = mr_is_tiny_set_problem(run)
				? mr_solve_tiny_set_problem(&problem, chosen)
				: mr_refine_independent_set(&problem, run->ids.count, chosen);
	mr_free(weight);
	return bound;
}

void
mr_solve_independent_set(MrRun *run, const MrSource *vertices, bool by_phases)
{
	MrSetBound bound = {NAN};
	bool *chosen;

	mr_start(run,
			 &(MrCensusPlan){.order = MR_BY_KEY, .lists = {vertices}, .lists_add_vertices = true});
	chosen = mr_array0(run->budget, bool, run->ids.count);
	if (!mr_is_tiny_set_problem(run))
		(void) mr_hungry_greedy(run, (MrGreedyOptions){MR_ROUND, .by_phases = by_phases}, chosen);
	if (run->effort > 0)
		bound = improve_unweighted(run, chosen);
	mr_emit_chosen(run, chosen);
	mr_prove(run, MR_MAXIMIZE, run->proof.objective,
			 bound.is_reached ? run->proof.objective : bound.value);
}

static MrSetBound
choose_and_refine(const MrSetProblem *problem, bool *chosen)
{
	MrSetBound bound = {mr_weighted_greedy(problem, chosen)};

	if (problem->run->effort > 0)
		bound = mr_refine_independent_set(problem, bound.value, chosen);
	return bound;
}

void
mr_solve_weighted_independent_set(MrRun *run, const MrSource *vertices)
{
	MrSetProblem problem = {run};
	MrSetBound bound;
	bool *chosen;

	mr_start(run,
			 &(MrCensusPlan){.order = MR_BY_HASH, .lists = {vertices}, .lists_add_vertices = true});
	problem.weight = mr_take_weights(run, vertices);
	chosen = mr_array0(run->budget, bool, run->ids.count);
	bound = mr_is_tiny_set_problem(run) ? mr_solve_tiny_set_problem(&problem, chosen)
										: choose_and_refine(&problem, chosen);
	mr_give_set_answer(&problem, chosen, bound);
	run->proof.guarantee = mr_weighted_greedy_guarantee(run);
}
