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

#define STATE_BYTES (20 + MR_VIZING_VERTEX_BYTES)

typedef struct Groups
{
	MrEdgeRun edges;
	int64 count;
} Groups;

/* Up to three eighths of the room may be holding the edges and their colours. */
static Groups
choose_groups(const MrRun *run, MrEdgeRun edges)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 room = mr_paper_room(sizing, run->ids.count, run->ids.pool.total_length, STATE_BYTES);
	int64 size = Min(mr_eta(sizing, run->ids.count), room / 3 / MR_VIZING_EDGE_BYTES);

	return (Groups){edges, (edges.end + size - 1) / size};
}

static MrEdgeRun
group_of(Groups groups, int64 number)
{
	int64 size = (groups.edges.end + groups.count - 1) / groups.count;

	return (MrEdgeRun){groups.edges.tape, Min(number * size, groups.edges.end),
					   Min((number + 1) * size, groups.edges.end)};
}

static MrEdgeColoring
color_groups(MrRun *run, Groups groups)
{
	MrEdgeColoring coloring = mr_edge_coloring_create(run->budget, groups.edges);

	for (int64 group = 0; group < groups.count; group++)
		mr_color_by_vizing(run->budget, group_of(groups, group), run->ids.count, &coloring);
	return coloring;
}

/* The groups need the sum of their largest degrees, which is nearly always more. */
static bool
groups_might_beat(MrRun *run, Groups groups, uint32 colors)
{
	int64 needed = 0;

	for (int64 group = 0; group < groups.count && needed < colors; group++)
		needed += mr_count_degrees(group_of(groups, group), run->ids.count, run->vertices.degree);
	return needed < colors;
}

static MrEdgeColoring
color_refined(MrRun *run, Groups groups, uint32 max_degree)
{
	MrEdgeColoring together =
		mr_color_edges_together(run->budget, groups.edges, run->ids.count, max_degree);
	MrEdgeColoring grouped;

	if (together.count == max_degree || !groups_might_beat(run, groups, together.count))
		return together;
	grouped = color_groups(run, groups);
	mr_tape_free(grouped.count < together.count ? together.tape : grouped.tape);
	return grouped.count < together.count ? grouped : together;
}

static void
give_answer(MrRun *run, MrEdgeColoring coloring, int64 edge_count)
{
	MrColoredEdge chunk[MR_EDGE_CHUNK];
	int64 offset = 0;
	int count;

	while ((count = mr_tape_read_next(coloring.tape, &offset, chunk, sizeof(MrColoredEdge),
									  MR_EDGE_CHUNK)) > 0)
	{
		for (int i = 0; i < count; i++)
		{
			mr_prefetch(&run->ids.keys[chunk[i].source]);
			mr_prefetch(&run->ids.keys[chunk[i].target]);
		}
		for (int i = 0; i < count; i++)
			mr_emit(run, chunk[i].source, chunk[i].target, chunk[i].color, edge_count);
	}
	run->proof.objective = coloring.count;
}

void
mr_solve_edge_coloring(MrRun *run)
{
	MrEdgeRun edges = {NULL, 0, 0};
	MrEdgeColoring coloring;
	uint32 max_degree;

	mr_start(run, &(MrCensusPlan){0});
	run->proof.bound = 0;
	if (run->totals.edge_rows == 0)
		return;
	edges.tape = mr_shuffle_edges(run);
	edges.end = mr_tape_length(edges.tape) / (int64) sizeof(MrEdge);
	max_degree = mr_count_degrees(edges, run->ids.count, run->vertices.degree);
	run->proof.bound = max_degree;
	coloring = run->effort > 0 ? color_refined(run, choose_groups(run, edges), max_degree)
							   : color_groups(run, choose_groups(run, edges));
	mr_tape_free(edges.tape);
	give_answer(run, coloring, edges.end);
	mr_tape_free(coloring.tape);
}
