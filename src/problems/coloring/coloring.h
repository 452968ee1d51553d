/*
 * coloring.h
 *	  Vertex colouring and edge colouring.
 *
 * A solver takes the census, runs the paper's rounds, refines the answer if
 * run->effort allows, emits the result and fills run->proof.  A list may be NULL.
 */
#ifndef MR_COLORING_H
#define MR_COLORING_H

#include "engine/run.h"

extern void mr_solve_vertex_coloring(MrRun *run, const MrSource *vertices);

/*
 * The list's values are presets: whole numbers from 1, or NaN or 0 for none.  The
 * objective counts the colours in use, which may have gaps.
 */
extern void mr_solve_constrained_coloring(MrRun *run, const MrSource *vertices, bool balanced);

extern void mr_solve_edge_coloring(MrRun *run);

/* Each row but a loop is an edge of its own, and is emitted with its ends as it had them. */
extern void mr_solve_multigraph_edge_coloring(MrRun *run);

#endif
