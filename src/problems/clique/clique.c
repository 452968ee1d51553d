/*
 * clique.c
 *	  Maximal clique: Appendix B, then searches of induced subgraphs.
 */
#include "postgres.h"

#include "engine/start.h"
#include "problems/clique/bound.h"
#include "problems/clique/clique.h"
#include "problems/clique/kernels.h"
#include "problems/independent_set/independent_set.h"

void
mr_solve_clique(MrRun *run)
{
	bool *chosen;
	uint32 size;

	mr_start(run, &(MrCensusPlan){.order = MR_BY_KEY});
	chosen = mr_array0(run->budget, bool, run->ids.count);
	size = mr_hungry_greedy(
		run, (MrGreedyOptions){MR_ROUND, .by_phases = true, .in_complement = true}, chosen);
	run->proof.bound = mr_bound_clique_by_degrees(run);
	if (run->effort > 0 && size < run->proof.bound)
		mr_refine_clique(run, chosen, size);
	mr_emit_chosen(run, chosen);
}
