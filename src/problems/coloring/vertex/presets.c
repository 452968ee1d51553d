/*
 * presets.c
 *	  Colours that the user fixed.
 *
 * Merge the vertices that are preset alike into one, and join those to each
 * other.  Any colouring of that graph extends the presets once its colours are
 * renamed (Biro, Hujter and Tuza, 1992), so the searches need not know of them.
 */
#include "postgres.h"

#include "core/sort.h"
#include "engine/shuffle.h"
#include "problems/coloring/vertex/presets.h"

/* Joining costs the square of this.  With more colours given, first fit seldom needs another. */
#define LARGEST_CLIQUE 1024

#define NO_CLASH PG_UINT64_MAX

typedef struct Merging
{
	const MrPresets *presets;
	MrEdge clash; /* the lowest, so that the error does not depend on the order of rows */
} Merging;

/* 0 for none. */
static uint32
preset_of(const MrRun *run, uint32 vertex)
{
	return run->vertices.value[vertex] >= 1 ? (uint32) run->vertices.value[vertex] : 0;
}

MrPresets
mr_read_presets(MrRun *run)
{
	MrPresets presets = {0};
	uint32 given = 0;
	uint64 *keys;

	for (uint32 v = 0; run->vertices.value && v < run->ids.count; v++)
		given += preset_of(run, v) > 0;
	if (given == 0)
		return presets;
	presets.class_of = mr_array(run->budget, uint32, run->ids.count);
	presets.representatives = mr_array(run->budget, uint32, given);
	keys = mr_array(run->budget, uint64, given);
	for (uint32 v = 0, i = 0; v < run->ids.count; v++)
	{
		presets.class_of[v] = MR_NONE;
		if (preset_of(run, v) > 0)
			keys[i++] = mr_sort_key(preset_of(run, v), v);
	}
	mr_sort(run->budget, keys, NULL, given);
	for (uint32 i = 0; i < given; i++)
	{
		if (i == 0 || keys[i] >> 32 != keys[i - 1] >> 32)
			presets.representatives[presets.count++] = (uint32) keys[i];
		presets.class_of[(uint32) keys[i]] = presets.count - 1;
	}
	mr_free(keys);
	return presets;
}

static void
merge_vertices(void *argument, MrBatch *batch)
{
	Merging *merging = argument;
	const MrPresets *presets = merging->presets;

	for (int i = 0; i < batch->count; i++)
	{
		uint32 u = batch->vertex[0][i];
		uint32 v = batch->vertex[1][i];

		if (presets->class_of[u] != MR_NONE && presets->class_of[u] == presets->class_of[v])
		{
			merging->clash = Min(merging->clash, mr_edge(u, v));
			continue;
		}
		if (presets->class_of[u] != MR_NONE)
			batch->vertex[0][i] = presets->representatives[presets->class_of[u]];
		if (presets->class_of[v] != MR_NONE)
			batch->vertex[1][i] = presets->representatives[presets->class_of[v]];
	}
}

MrNeighbors
mr_shuffle_with_presets(MrRun *run, MrPresets *presets)
{
	Merging merging = {presets, NO_CLASH};
	MrRewriting rewriting = {merge_vertices, &merging, presets->representatives};
	MrNeighbors neighbors;

	presets->is_clique = presets->count <= LARGEST_CLIQUE;
	rewriting.clique_size = presets->is_clique ? presets->count : 0;
	neighbors = mr_shuffle_neighbors(run, presets->count > 0 ? &rewriting : NULL);
	if (merging.clash != NO_CLASH)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("neighbors %s and %s are both preset to color %u",
					   mr_vertex_name(run, mr_low(merging.clash)),
					   mr_vertex_name(run, mr_high(merging.clash)),
					   preset_of(run, mr_low(merging.clash))),
				errhint("Give one of them another preset, or NULL for none."));
	return neighbors;
}

void
mr_color_around_presets(MrBudget *budget, const MrPresets *presets, MrNeighbors *neighbors,
						MrColoring *coloring)
{
	MrPalette palette = mr_palette_create(budget, neighbors->vertex_count);

	for (uint32 i = 0; i < presets->count; i++)
		coloring->color[presets->representatives[i]] = ++coloring->count;
	for (uint32 v = 0; v < neighbors->vertex_count; v++)
	{
		if (coloring->color[v] != 0)
			continue;
		coloring->color[v] = mr_first_fit(&palette, coloring->color, mr_neighbors_of(neighbors, v),
										  mr_neighbor_count(neighbors, v));
		coloring->count = Max(coloring->count, coloring->color[v]);
	}
	mr_free(palette.seen_by);
}

void
mr_join_presets(MrRun *run, const MrPresets *presets, MrColoring *coloring)
{
	if (presets->count == 0)
		return;
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (presets->class_of[v] != MR_NONE)
			coloring->color[v] = coloring->color[presets->representatives[presets->class_of[v]]];
	}
	mr_close_gaps(run->budget, coloring, run->ids.count, coloring->count);
}

void
mr_name_colors(MrRun *run, const MrPresets *presets, MrColoring *coloring)
{
	const uint32 *representatives = presets->representatives;
	uint32 *name;
	uint32 last_name = 0;
	uint32 passed = 0; /* presets below last_name */

	if (presets->count == 0)
		return;
	name = mr_array0(run->budget, uint32, coloring->count + 1);
	for (uint32 i = 0; i < presets->count; i++)
		name[coloring->color[representatives[i]]] = preset_of(run, representatives[i]);
	for (uint32 color = 1; color <= coloring->count; color++)
	{
		if (name[color] != 0)
			continue;
		for (last_name++;
			 passed < presets->count && preset_of(run, representatives[passed]) == last_name;
			 passed++)
			last_name++;
		name[color] = last_name;
	}
	for (uint32 v = 0; v < run->ids.count; v++)
		coloring->color[v] = name[coloring->color[v]];
	mr_free(name);
}
