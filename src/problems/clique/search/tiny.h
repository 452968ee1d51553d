/*
 * tiny.h
 *	  A maximum clique of a graph whose sets of vertices fit in a word.
 */
#ifndef MR_CLIQUE_TINY_H
#define MR_CLIQUE_TINY_H

#include "core/graph/neighbors.h"
#include "core/graph/tiny.h"

extern MrTinyGraph mr_tiny_graph(MrNeighbors *neighbors);

extern MrTinySet mr_maximum_tiny_clique(const MrTinyGraph *graph);

#endif
