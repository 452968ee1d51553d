/*
 * presets.h
 *	  Colours that the user fixed.
 */
#ifndef MR_PRESETS_H
#define MR_PRESETS_H

#include "engine/run.h"
#include "problems/coloring/vertex/palette.h"

typedef struct MrPresets
{
	uint32 count;			 /* of distinct colours */
	uint32 *representatives; /* a vertex for each of them, by rising colour */
	uint32 *class_of;		 /* by vertex: its place among them, or MR_NONE; NULL if count is 0 */
	bool is_clique;			 /* the neighbours join the representatives to each other */
} MrPresets;

/* From run->vertices.value, which must outlive them. */
extern MrPresets mr_read_presets(MrRun *run);

/* Each representative gets the edges of all that are preset like it.  Fails if two are neighbours.
 */
extern MrNeighbors mr_shuffle_with_presets(MrRun *run, MrPresets *presets);

/* For presets that are no clique: every other vertex takes the lowest colour that it can. */
extern void mr_color_around_presets(MrBudget *budget, const MrPresets *presets,
									MrNeighbors *neighbors, MrColoring *coloring);

/* Gives each preset vertex its representative's colour. */
extern void mr_join_presets(MrRun *run, const MrPresets *presets, MrColoring *coloring);

/* Renames the representatives' colours to their presets, and the others to the lowest left. */
extern void mr_name_colors(MrRun *run, const MrPresets *presets, MrColoring *coloring);

#endif
