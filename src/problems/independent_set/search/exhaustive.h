/*
 * exhaustive.h
 *	  The heaviest independent set of a graph whose vertices fit in a word.
 */
#ifndef MR_INDEPENDENT_SET_EXHAUSTIVE_H
#define MR_INDEPENDENT_SET_EXHAUSTIVE_H

#define MR_TINY_VERTICES 32

/* A bit for each vertex. */
typedef uint32 MrTinySet;

typedef struct MrTinyGraph
{
	const double *weight;
	MrTinySet neighbors[MR_TINY_VERTICES];
} MrTinyGraph;

static inline MrTinySet
mr_tiny_bit(uint32 vertex)
{
	return (MrTinySet) 1 << vertex;
}

/* Of the vertices "among".  The set is maximal, even where some weigh nothing. */
extern MrTinySet mr_search_exhaustively(const MrTinyGraph *graph, MrTinySet among);

#endif
