/*
 * refine.c
 *	  Improves and bounds a vertex colouring.
 *
 * DSATUR gives a good start.  Then each level of effort runs the searches that
 * suit the graph, from the best colouring of the level below.
 */
#include "postgres.h"

#include "problems/coloring/vertex/greedy.h"
#include "problems/coloring/vertex/refine.h"
#include "problems/coloring/vertex/search/bound.h"
#include "problems/coloring/vertex/search/exact.h"
#include "problems/coloring/vertex/search/extraction.h"
#include "problems/coloring/vertex/search/tabu.h"
#include "problems/coloring/vertex/search/weighting.h"

/* A technique's steps at effort 1: so many passes over the graph, up to a ceiling. */
typedef struct Share
{
	int64 passes;
	int64 ceiling;
} Share;

/* More steps mean fewer colours, or a tighter bound, on graphs that resist; and more time. */
#define DSATUR_SHARE ((Share){50, 10000000})
#define GREEDY_SHARE ((Share){200, 25000000})
#define CLIQUE_SHARE ((Share){200, 6000000})
#define WEIGHTING_SHARE ((Share){4000, 150000000})
#define TABU_SHARE ((Share){4000, 80000000})
#define EXTRACTION_SHARE ((Share){1000, 120000000})

/*
 * Where extraction works, the local searches seldom do, and get one part in this many
 * of their steps.  If they improve on it all the same, they get a larger part as well.
 */
#define BESIDE_EXTRACTION 8
#define AFTER_EXTRACTION 2

/* On a graph with more vertices and arcs, the searches would use up their steps in getting ready.
 */
#define LARGEST_SEARCHED ((int64) 4000000)

/* Nearly every tiny graph is settled within this many nodes.  The rest are worth more preparing. */
#define QUICK_NODES 20000

typedef struct Refinement
{
	MrRun *run;
	MrNeighbors *neighbors;
	MrColoring *coloring;
	uint32 bound;
	int level;
	MrRandom random;
} Refinement;

static int64
size_of(const MrNeighbors *neighbors)
{
	return neighbors->vertex_count + neighbors->arc_count;
}

/* Levels 1 and 2 get the same, so that the sum doubles with each. */
static MrSteps
steps_for(const Refinement *state, Share share, int divisor)
{
	return mr_allowance(Max(state->level - 1, 1), size_of(state->neighbors), share.passes / divisor,
						share.ceiling / divisor, 0);
}

static bool
can_improve(const Refinement *state)
{
	mr_note_progress(state->run, state->coloring->count, state->bound);
	return state->coloring->count > state->bound;
}

/* The shuffle holds the arcs in memory if they take a third of it. */
static void
note_memory_wanted(const Refinement *state)
{
	MrRun *run = state->run;

	mr_note_memory_wanted(
		run, mr_floor(&run->base_header.sizing, run->ids.count, run->ids.pool.total_length) +
				 3 * state->neighbors->arc_count * (int64) sizeof(uint32));
}

static void
search_cores(Refinement *state, int divisor)
{
	MrBudget *budget = state->run->budget;
	MrNeighbors *neighbors = state->neighbors;
	MrCores cores;

	if (size_of(neighbors) > LARGEST_SEARCHED << (state->level - 1))
		return;
	if (neighbors->tape || neighbors->vertex_count * MR_CORE_VERTEX_BYTES > mr_room(budget))
	{
		note_memory_wanted(state);
		return;
	}
	cores = mr_cores_create(budget, neighbors);
	mr_take_colors_away(&cores, mr_color_by_weighting, state->bound,
						steps_for(state, WEIGHTING_SHARE, divisor), &state->random,
						state->coloring);
	mr_take_colors_away(&cores, mr_color_by_tabu, state->bound,
						steps_for(state, TABU_SHARE, divisor), &state->random, state->coloring);
	mr_cores_free(&cores);
}

/* Returns whether it took a colour away. */
static bool
search_locally(Refinement *state, int divisor)
{
	uint32 before = state->coloring->count;

	mr_iterate_greedily(state->run->budget, state->neighbors, state->bound,
						steps_for(state, GREEDY_SHARE, divisor), &state->random, state->coloring);
	if (can_improve(state))
		search_cores(state, divisor);
	return state->coloring->count < before;
}

static void
refine_at_level(Refinement *state)
{
	MrBudget *budget = state->run->budget;
	MrNeighbors *neighbors = state->neighbors;
	MrColoring *coloring = state->coloring;

	state->bound = mr_find_clique_bound(budget, neighbors, state->bound, coloring->count,
										steps_for(state, CLIQUE_SHARE, 1), &state->random);
	if (!mr_extraction_suits(budget, neighbors, coloring->count, state->bound))
	{
		(void) search_locally(state, 1);
		return;
	}
	mr_color_by_extraction(budget, neighbors, steps_for(state, EXTRACTION_SHARE, 1), &state->random,
						   coloring);
	if (search_locally(state, BESIDE_EXTRACTION))
		(void) search_locally(state, AFTER_EXTRACTION);
}

static uint32
color_tiny_graph(Refinement *state)
{
	MrTinyGraph graph = mr_tiny_graph(state->neighbors);
	uint32 fractional;

	state->bound = mr_color_exactly(&graph, state->bound, (MrSteps){QUICK_NODES}, state->coloring);
	if (!can_improve(state))
		return state->bound;
	fractional = mr_fractional_bound(&graph);
	state->bound = Max(state->bound, fractional);
	search_cores(state, 1);
	return mr_color_exactly(&graph, state->bound, (MrSteps){PG_INT64_MAX}, state->coloring);
}

uint32
mr_refine_coloring(MrRun *run, MrNeighbors *neighbors, uint32 bound, MrColoring *coloring)
{
	Refinement state = {run, neighbors, coloring, bound, 1, {run->base_header.format.salt[0]}};
	uint32 clique;

	if (!can_improve(&state))
		return bound;
	if (neighbors->vertex_count <= MR_TINY_VERTICES)
		return color_tiny_graph(&state);
	clique = mr_try_dsatur(run->budget, neighbors, bound, steps_for(&state, DSATUR_SHARE, 1),
						   &state.random, coloring);
	state.bound = Max(bound, clique);
	for (; state.level <= run->effort && can_improve(&state); state.level++)
		refine_at_level(&state);
	return state.bound;
}
