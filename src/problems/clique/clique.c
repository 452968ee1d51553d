/*
 * clique.c
 *	  Maximal clique: Appendix B, then searches of induced subgraphs.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "engine/shuffle.h"
#include "engine/start.h"
#include "problems/clique/bound.h"
#include "problems/clique/clique.h"
#include "problems/clique/kernels.h"
#include "problems/independent_set/independent_set.h"

static MrTinyGraph
fetch_tiny_graph(MrRun *run)
{
	MrTinyGraph graph = {run->ids.count};
	MrNeighbors neighbors;

	if (run->first_sample.is_complete)
	{
		mr_add_tiny_edges(&graph, &run->first_sample.edges);
		return graph;
	}
	neighbors = mr_shuffle_neighbors(run, NULL);
	graph = mr_tiny_graph(&neighbors);
	mr_neighbors_free(&neighbors);
	return graph;
}

/* Both return the bound. */
static uint32
choose_exactly(MrRun *run, bool *chosen)
{
	MrTinyGraph graph = fetch_tiny_graph(run);
	MrTinySet members = mr_maximum_tiny_clique(&graph);

	for (uint32 v = 0; v < graph.count; v++)
		chosen[v] = members >> v & 1;
	return pg_popcount32(members);
}

static uint32
choose_by_rounds(MrRun *run, bool *chosen)
{
	uint32 size = mr_hungry_greedy(
		run, (MrGreedyOptions){MR_ROUND, .by_phases = true, .in_complement = true}, chosen);
	uint32 bound = mr_bound_clique_by_degrees(run);

	mr_note_progress(run, size, bound);
	return mr_refine_clique(run, chosen, size, bound);
}

void
mr_solve_clique(MrRun *run)
{
	bool *chosen;
	uint32 bound;
	uint32 size = 0;

	mr_start(run, &(MrCensusPlan){.order = MR_BY_KEY});
	chosen = mr_array0(run->budget, bool, run->ids.count);
	if (run->effort > 0 && run->ids.count <= MR_TINY_VERTICES)
		bound = choose_exactly(run, chosen);
	else
		bound = choose_by_rounds(run, chosen);
	for (uint32 v = 0; v < run->ids.count; v++)
		size += chosen[v];
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (chosen[v])
			mr_emit(run, v, MR_NONE, 0, size);
	}
	mr_prove(run, MR_MAXIMIZE, size, bound);
}
