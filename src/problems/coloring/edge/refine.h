/*
 * refine.h
 *	  Colours all edges from one palette.
 */
#ifndef MR_REFINE_EDGE_COLORING_H
#define MR_REFINE_EDGE_COLORING_H

#include "engine/run.h"
#include "problems/coloring/edge/edge_tape.h"

/* A colouring with no tape is first fit's, which is quicker to find again than to store. */
typedef struct MrRefinedEdges
{
	MrEdgeColoring coloring;
	Size first_fit_words;
	bool was_in_memory;
} MrRefinedEdges;

/* The degrees must have been counted, and are overwritten. */
extern MrRefinedEdges mr_refine_edge_coloring(MrRun *run, MrEdgeRun edges);

#endif
