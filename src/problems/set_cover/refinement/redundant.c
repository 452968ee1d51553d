/*
 * redundant.c
 *	  Drops the redundant sets of a cover that memory may not hold.
 *
 * A tally would count repeated rows, so each element's sets are counted from the sets.
 */
#include "postgres.h"

#include "problems/set_cover/kernel/kernel.h"
#include "problems/set_cover/refinement/redundant.h"

typedef struct Pruning
{
	MrRun *run;
	MrSetCover *cover;
	MrRanking *ranking;
	int64 limit;
	uint32 *covering; /* by vertex: an element's chosen sets */
} Pruning;

/* Fetches the next sets of the cover that are still "pending", dearest first. */
static MrGraph
fetch_pending(const Pruning *state, const bool *pending)
{
	MrEdges memberships;
	MrGraph graph;

	mr_ranking_reset(state->ranking, MR_UNRANKED);
	for (uint32 set = 0; set < state->run->ids.side[0].count; set++)
	{
		if (pending[set])
			mr_rank(state->ranking, set, ~mr_shorten(state->cover->weight[set]));
		else
			state->ranking->level[set] = MR_DEAD;
	}
	memberships = mr_fetch_ranked(state->ranking, MR_REFINE, MR_BY_FIRST_END, state->limit, NULL)
					  .sample.edges;
	graph = mr_graph_build(state->run->budget, state->run->ids.count, &memberships);
	mr_edges_free(&memberships);
	return graph;
}

static void
drop_held_sets(const Pruning *state, const MrGraph *graph)
{
	for (uint32 place = 0; place < state->ranking->held; place++)
	{
		uint32 set = mr_ranked(state->ranking, place);

		if (mr_drop_if_redundant(state->covering, graph->neighbor + graph->first[set],
								 mr_degree(graph, set)))
			state->cover->chosen[set] = false;
	}
}

/* Returns whether one scan held the whole cover, and so could both count and drop. */
static bool
pass_over_cover(const Pruning *state, bool is_counting)
{
	const MrRanking *ranking = state->ranking;
	uint32 set_count = state->run->ids.side[0].count;
	bool *pending = mr_array(state->run->budget, bool, set_count);
	int scans = 0;

	memcpy(pending, state->cover->chosen, set_count * sizeof(bool));
	do
	{
		MrGraph graph = fetch_pending(state, pending);

		for (uint32 place = 0; place < ranking->held; place++)
			pending[mr_ranked(ranking, place)] = false;
		for (uint32 element = set_count; is_counting && element < graph.vertex_count; element++)
			state->covering[element] += mr_degree(&graph, element);
		if (!is_counting || (scans == 0 && ranking->held == ranking->count))
			drop_held_sets(state, &graph);
		mr_graph_free(&graph);
		scans++;
	} while (ranking->held < ranking->count);
	mr_free(pending);
	return scans == 1;
}

void
mr_drop_redundant_sets(MrSetCover *cover, MrRanking *ranking, int64 limit)
{
	MrRun *run = ranking->run;
	Pruning state = {run, cover, ranking, limit, mr_array0(run->budget, uint32, run->ids.count)};

	if (!pass_over_cover(&state, true))
		(void) pass_over_cover(&state, false);
	mr_free(state.covering);
}
