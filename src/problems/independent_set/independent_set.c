/*
 * independent_set.c
 *	  Maximal independent set.
 */
#include "postgres.h"

#include "engine/start.h"
#include "problems/independent_set/hungry_greedy.h"
#include "problems/independent_set/independent_set.h"
#include "problems/independent_set/bounds/edge_prices.h"
#include "problems/independent_set/refine.h"

/* An independent set has at most one vertex of each clique in a cover. */
static void
bound_by_cliques(const MrKernel *kernel, void *argument)
{
	MrRun *run = argument;

	run->proof.bound = mr_count_covering_cliques(kernel) + (run->ids.count - kernel->ranking->held);
}

void
mr_solve_independent_set(MrRun *run, const MrSource *vertices, bool by_phases)
{
	bool *chosen;

	mr_start(run,
			 &(MrCensusPlan){.order = MR_BY_KEY, .lists = {vertices}, .lists_add_vertices = true});
	chosen = mr_array0(run->budget, bool, run->ids.count);
	(void) mr_hungry_greedy(run, (MrGreedyOptions){MR_ROUND, .by_phases = by_phases}, chosen);
	if (run->effort > 0)
	{
		uint32 *weight = mr_array(run->budget, uint32, run->ids.count);

		for (uint32 v = 0; v < run->ids.count; v++)
			weight[v] = 1;
		run->proof.bound = run->ids.count;
		if (run->totals.edge_rows > 0)
			mr_refine_independent_set(run, weight, chosen, bound_by_cliques, run);
		mr_free(weight);
	}
	mr_emit_chosen(run, chosen);
}
