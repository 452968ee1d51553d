/*
 * random_groups.c
 *	  Vertex colouring by random groups: Algorithm 5.
 *
 * Each of kappa groups of vertices is coloured greedily from a palette of its
 * own, so only the edges within groups matter.  Vertex numbers are random, so a
 * run of them is a random group.  The shuffle brings the edges between groups too:
 * kappa follows from the number of distinct edges, and refinement needs them all.
 */
#include "postgres.h"

#include <math.h>

#include "engine/start.h"
#include "problems/coloring/coloring.h"
#include "problems/coloring/vertex/balance.h"
#include "problems/coloring/vertex/presets.h"
#include "problems/coloring/vertex/refine.h"

/* A key, a directory entry, a degree, the start of its arcs, a colour, the palette, and a preset.
 */
#define STATE_BYTES ((int) (3 * sizeof(uint64) + 4 * sizeof(uint32)))

/* A group holds m / kappa^2 edges, which must come to eta. */
static uint32
choose_group_size(const MrRun *run, int64 arcs)
{
	const MrSizing *sizing = &run->base_header.sizing;
	uint32 count = run->ids.count;
	int64 room = mr_paper_room(sizing, count, run->ids.pool.total_length, STATE_BYTES);
	int64 eta = Max(Min(mr_eta(sizing, count), mr_sample_capacity(room, false)), count);
	double groups = ceil(sqrt((double) arcs / 2 / (double) eta));

	return (uint32) ceil(count / Max(groups, 1));
}

static inline uint32
count_below(const uint32 *ascending, uint32 count, uint32 limit)
{
	uint32 below = 0;

	for (; count > 1; count -= count / 2)
		below += ascending[below + count / 2 - 1] < limit ? count / 2 : 0;
	return below + (count > 0 && ascending[below] < limit);
}

static void
color_groups(MrBudget *budget, MrNeighbors *neighbors, uint32 group_size, MrColoring *coloring)
{
	MrPalette palette = mr_palette_create(budget, neighbors->vertex_count);

	for (uint32 start = 0; start < neighbors->vertex_count; start += group_size)
	{
		uint32 end = Min(start + group_size, neighbors->vertex_count);
		uint32 colors_before = coloring->count;

		for (uint32 v = start; v < end; v++)
		{
			const uint32 *list = mr_neighbors_of(neighbors, v);
			uint32 count = mr_neighbor_count(neighbors, v);
			uint32 from = count_below(list, count, start);

			coloring->color[v] = mr_first_fit(&palette, coloring->color, list + from,
											  count_below(list, count, v) - from);
		}
		for (uint32 v = start; v < end; v++)
		{
			coloring->color[v] += colors_before;
			coloring->count = Max(coloring->count, coloring->color[v]);
		}
	}
	mr_free(palette.seen_by);
}

/* Returns a lower bound. */
static uint32
color_vertices(MrRun *run, MrNeighbors *neighbors, const MrPresets *presets, MrColoring *coloring)
{
	uint32 bound = Max(presets->count, neighbors->arc_count > 0 ? 2U : 1U);

	if (!presets->is_clique)
		mr_color_around_presets(run->budget, presets, neighbors, coloring);
	else
		color_groups(run->budget, neighbors, choose_group_size(run, neighbors->arc_count),
					 coloring);
	mr_join_presets(run, presets, coloring);
	if (run->effort > 0 && presets->is_clique)
	{
		bound = mr_refine_coloring(run, neighbors, bound, coloring);
		mr_join_presets(run, presets, coloring);
	}
	return bound;
}

static void
solve(MrRun *run, const MrSource *vertices, bool has_presets, bool balanced)
{
	MrPresets presets = {0};
	MrColoring coloring = {NULL, 0};
	MrNeighbors neighbors;
	uint32 bound;

	mr_start(run, &(MrCensusPlan){.lists = {vertices}, .lists_add_vertices = true});
	if (run->ids.count == 0)
	{
		mr_prove(run, MR_MINIMIZE, 0, 0);
		return;
	}
	if (has_presets)
		presets = mr_read_presets(run);
	neighbors = mr_shuffle_with_presets(run, &presets);
	coloring.color = mr_array0(run->budget, uint32, run->ids.count);
	bound = color_vertices(run, &neighbors, &presets, &coloring);
	mr_note_progress(run, coloring.count, bound);
	if (balanced)
		mr_balance_classes(run->budget, &neighbors, presets.class_of, run->effort,
						   &(MrRandom){run->base_header.format.salt[0]}, &coloring);
	mr_neighbors_free(&neighbors);
	mr_name_colors(run, &presets, &coloring);
	for (uint32 v = 0; v < run->ids.count; v++)
		mr_emit(run, v, MR_NONE, coloring.color[v], run->ids.count);
	mr_prove(run, MR_MINIMIZE, coloring.count, bound);
}

void
mr_solve_vertex_coloring(MrRun *run, const MrSource *vertices)
{
	solve(run, vertices, false, false);
}

void
mr_solve_constrained_coloring(MrRun *run, const MrSource *vertices, bool balanced)
{
	solve(run, vertices, true, balanced);
}
