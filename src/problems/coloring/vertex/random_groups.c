/*
 * random_groups.c
 *	  Vertex colouring by random groups: Algorithm 5.
 *
 * Each of kappa groups of vertices is coloured greedily from a palette of its
 * own, so only the edges within groups matter.  Vertex numbers are random, so a
 * run of them is a random group.
 */
#include "postgres.h"

#include <math.h>

#include "engine/shuffle.h"
#include "engine/start.h"
#include "problems/coloring/coloring.h"
#include "problems/coloring/vertex/refine.h"

#define STATE_BYTES 40

/* A group holds m / kappa^2 edges, which must come to eta. */
static uint32
choose_group_size(const MrRun *run)
{
	double groups = ceil(
		sqrt((double) run->totals.edge_rows / (double) mr_round_limit(run, STATE_BYTES, false)));

	return (uint32) ceil(run->ids.count / Max(groups, 1));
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

			for (; count > 0 && list[0] < start; count--)
				list++;
			coloring->color[v] = mr_first_fit(&palette, coloring->color, list, count);
		}
		for (uint32 v = start; v < end; v++)
		{
			coloring->color[v] += colors_before;
			coloring->count = Max(coloring->count, coloring->color[v]);
		}
	}
	mr_free(palette.seen_by);
}

/* Refinement needs the edges between groups too, and one shuffle serves both. */
static void
color_vertices(MrRun *run, MrColoring *coloring)
{
	uint32 group_size = choose_group_size(run);
	MrNeighbors neighbors =
		mr_shuffle_neighbors(run, run->effort > 0 ? run->ids.count : group_size);
	MrRandom random = {run->base_header.format.salt[0]};

	color_groups(run->budget, &neighbors, group_size, coloring);
	run->proof.bound = run->totals.edge_rows > 0 ? 2 : 1;
	if (run->effort > 0)
		run->proof.bound =
			mr_refine_coloring(run->budget, &neighbors, run->effort, &random, coloring);
	mr_neighbors_free(&neighbors);
}

void
mr_solve_vertex_coloring(MrRun *run, const MrSource *vertices)
{
	MrColoring coloring = {NULL, 0};

	mr_start(run, &(MrCensusPlan){.lists = {vertices}, .lists_add_vertices = true});
	coloring.color = mr_array0(run->budget, uint32, run->ids.count);
	run->proof.bound = 0;
	if (run->ids.count > 0)
		color_vertices(run, &coloring);
	for (uint32 v = 0; v < run->ids.count; v++)
		mr_emit(run, v, MR_NONE, coloring.color[v], run->ids.count);
	run->proof.objective = coloring.count;
}
