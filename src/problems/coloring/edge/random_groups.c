/*
 * random_groups.c
 *	  Edge colouring by random groups: the closing remark of Section 6.
 *
 * Each group of eta edges is coloured by Misra-Gries from a palette of its own.
 * The shuffle leaves the edges in random order, so a run of them is a random
 * group, and none is too large.
 */
#include "postgres.h"

#include "core/compat.h"
#include "engine/shuffle.h"
#include "engine/start.h"
#include "problems/coloring/coloring.h"
#include "problems/coloring/edge/first_fit.h"
#include "problems/coloring/edge/refine.h"
#include "problems/coloring/edge/vizing.h"

/* A key and its place in the directory, a degree and a loop's flag; and Vizing's. */
#define STATE_BYTES ((int) (sizeof(uint64) + 3 * sizeof(uint32) + MR_VIZING_VERTEX_BYTES))

/* A group takes one part in this many of the room.  The rest may hold the edges and their colours.
 */
#define GROUP_SHARE 3

/* How many rows ahead the ids are fetched. */
#define LOOK_AHEAD 8

typedef struct Answer
{
	MrRun *run;
	int64 edge_count;
} Answer;

static int64
count_groups(const MrRun *run, const MrEdgeRun *edges)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 room = mr_paper_room(sizing, run->ids.count, run->ids.pool.total_length, STATE_BYTES);
	int64 size = Min(room / GROUP_SHARE / MR_INCIDENCE_EDGE_BYTES, MR_MAX_GRAPH_EDGES);

	/* Eta suits simple graphs.  Parallel edges can be any number, however few the vertices. */
	if (!edges->has_parallel_edges)
		size = Min(size, mr_eta(sizing, run->ids.count));
	return (mr_edge_count(edges) + size - 1) / size;
}

static MrEdgeRun
group_of(MrEdgeRun edges, int64 number, int64 groups)
{
	MrEdgeRun group = mr_part_of(edges, number, groups);

	mr_count_degrees(&group);
	return group;
}

static MrEdgeColoring
color_groups(MrRun *run, MrEdgeRun edges, int64 groups)
{
	MrEdgeColoring coloring = mr_edge_coloring_create(run->budget, &edges);

	for (int64 i = 0; i < groups; i++)
		mr_add_by_vizing(run->budget, group_of(edges, i, groups), &coloring);
	return coloring;
}

/* The groups need the sum of their largest degrees, which is nearly always more. */
static bool
groups_might_beat(MrEdgeRun edges, int64 groups, const MrRefinedEdges *refined)
{
	int64 needed = 0;

	/* Refinement in memory starts from the very colouring that a lone group gets. */
	if (refined->coloring.count == edges.fewest_colors || (groups == 1 && refined->was_in_memory))
		return false;
	for (int64 i = 0; i < groups && needed < refined->coloring.count; i++)
		needed += group_of(edges, i, groups).fewest_colors;
	return needed < refined->coloring.count;
}

static MrRefinedEdges
find_coloring(MrRun *run, MrEdgeRun edges)
{
	int64 groups = count_groups(run, &edges);
	MrRefinedEdges refined;
	MrEdgeColoring grouped;

	if (run->effort == 0)
		return (MrRefinedEdges){color_groups(run, edges, groups)};
	refined = mr_refine_edge_coloring(run, edges);
	if (!groups_might_beat(edges, groups, &refined))
		return refined;
	grouped = color_groups(run, edges, groups);
	if (grouped.count >= refined.coloring.count)
	{
		mr_tape_free(grouped.tape);
		return refined;
	}
	mr_tape_free(refined.coloring.tape);
	return (MrRefinedEdges){grouped};
}

static void
emit_edges(void *argument, const MrColoredEdge *edges, int count)
{
	const Answer *answer = argument;
	MrRun *run = answer->run;

	for (int i = -LOOK_AHEAD; i < count; i++)
	{
		if (i + LOOK_AHEAD < count)
		{
			mr_prefetch(&run->ids.keys[edges[i + LOOK_AHEAD].source]);
			mr_prefetch(&run->ids.keys[edges[i + LOOK_AHEAD].target]);
		}
		if (i >= 0)
			mr_emit(run, edges[i].source, edges[i].target, edges[i].color, answer->edge_count);
	}
}

static void
emit_tape(Answer *answer, MrTape *tape)
{
	MrColoredEdge chunk[MR_EDGE_CHUNK];
	int64 offset = 0;
	int count;

	while ((count = mr_tape_read_next(tape, &offset, chunk, sizeof(chunk[0]), MR_EDGE_CHUNK)) > 0)
		emit_edges(answer, chunk, count);
}

static void
color_edges(MrRun *run, MrShuffledEdges shuffled)
{
	MrEdgeRun edges = {.tape = shuffled.tape,
					   .end = shuffled.count,
					   .vertex_count = run->ids.count,
					   .has_parallel_edges = shuffled.has_parallel_edges,
					   .degree = run->vertices.degree};
	Answer answer = {run, shuffled.count};
	MrRefinedEdges best;

	mr_note_degrees(&edges);
	best = find_coloring(run, edges);
	mr_note_progress(run, best.coloring.count, edges.max_degree);
	mr_prove(run, MR_MINIMIZE, best.coloring.count, edges.max_degree);
	if (best.coloring.tape == NULL)
		(void) mr_first_fit_pass(run->budget, edges, best.first_fit_words, emit_edges, &answer);
	mr_tape_free(edges.tape);
	if (best.coloring.tape != NULL)
		emit_tape(&answer, best.coloring.tape);
	mr_tape_free(best.coloring.tape);
}

static void
solve(MrRun *run, bool keeps_repeats)
{
	mr_start(run, &(MrCensusPlan){.keeps_repeats = keeps_repeats});
	if (run->totals.edge_rows == 0)
		mr_prove(run, MR_MINIMIZE, 0, 0);
	else
		color_edges(run, mr_shuffle_edges(run, keeps_repeats));
}

void
mr_solve_edge_coloring(MrRun *run)
{
	solve(run, false);
}

void
mr_solve_multigraph_edge_coloring(MrRun *run)
{
	solve(run, true);
}
