/*
 * refine.c
 *	  Colours all edges from one palette.
 *
 * First fit is tried first, and is enough if it reaches Delta.  Otherwise edges
 * that fit in memory go to Vizing's algorithm, and Kempe chains then try to empty
 * the colours above Delta.  A higher effort only lets that search go on for longer.
 */
#include "postgres.h"

#include "problems/coloring/edge/first_fit.h"
#include "problems/coloring/edge/kempe.h"
#include "problems/coloring/edge/refine.h"
#include "problems/coloring/edge/vizing.h"

/* Past this many words a vertex, finding a free bit costs more than Vizing's tables do. */
#define QUICK_WORDS 16

/* The search at effort 1, as for mr_allowance.  A graph that needs Delta + 1 uses it all. */
#define SEARCH_PASSES 2000
#define SEARCH_CEILING 30000000
#define SEARCH_STEPS_PER_EDGE 16

static MrEdgeColoring
write_coloring(MrRun *run, const MrEdgeRun *edges, const MrIncidence *state)
{
	MrEdgeColoring coloring = mr_edge_coloring_create(run->budget, edges);

	mr_write_colors(run->budget, state, &coloring);
	mr_note_progress(run, coloring.count, edges->max_degree);
	return coloring;
}

static MrEdgeColoring
color_in_memory(MrRun *run, MrEdgeRun edges)
{
	MrIncidence state = mr_color_by_vizing(run->budget, edges);
	MrEdgeColoring best = write_coloring(run, &edges, &state);

	state.steps = mr_allowance(run->effort, mr_edge_count(&edges), SEARCH_PASSES, SEARCH_CEILING,
							   SEARCH_STEPS_PER_EDGE);
	while (best.count > edges.fewest_colors && mr_drop_last_color(run->budget, &state))
	{
		if (state.palette >= best.count)
			continue;
		mr_tape_free(best.tape);
		best = write_coloring(run, &edges, &state);
		(void) mr_spend(&state.steps, mr_edge_count(&edges));
	}
	mr_incidence_free(&state);
	return best;
}

/* The edges go from memory to a file if that makes room for Vizing's tables. */
static bool
make_room_for_vizing(MrBudget *budget, const MrEdgeRun *edges)
{
	int64 missing = mr_vizing_bytes(edges) - mr_room(budget);

	if (missing > 0 && edges->tape->file == NULL &&
		missing + BLCKSZ <= (int64) edges->tape->buffer_size)
		mr_tape_park(edges->tape);
	return mr_vizing_fits(budget, edges);
}

/* The budget that holds Vizing's tables, and a tape's buffer. */
static int64
memory_for_vizing(const MrRun *run, const MrEdgeRun *edges)
{
	return run->budget->used + MR_RESERVED_BYTES + mr_vizing_bytes(edges) + MR_TAPE_BYTES;
}

MrRefinedEdges
mr_refine_edge_coloring(MrRun *run, MrEdgeRun edges)
{
	bool fits = make_room_for_vizing(run->budget, &edges);
	Size words = mr_first_fit_words(run->budget, &edges);
	MrRefinedEdges result = {.first_fit_words = words};
	int64 wanted = memory_for_vizing(run, &edges);

	if (words > 0 && (!fits || words <= QUICK_WORDS))
		result.coloring.count = mr_first_fit_pass(run->budget, edges, words, NULL, NULL);
	if (result.coloring.count == edges.fewest_colors)
		return result;
	if (fits)
		return (MrRefinedEdges){color_in_memory(run, edges), .was_in_memory = true};
	if (result.coloring.count == 0)
		result.coloring = mr_color_by_windows(run->budget, edges);
	if (result.coloring.count > edges.fewest_colors)
		mr_note_memory_wanted(run, wanted);
	return result;
}
