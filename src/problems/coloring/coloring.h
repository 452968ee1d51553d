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
extern void mr_solve_edge_coloring(MrRun *run);

#endif
