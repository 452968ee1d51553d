/*
 * exact.h
 *	  Hands a matching, or a bipartite b-matching, to the exact solver for its kind.
 */
#ifndef MR_MATCHING_EXACT_H
#define MR_MATCHING_EXACT_H

#include "problems/matching/answer.h"

/* From effort 1, an input or a component of this many vertices is solved exactly. */
#define MR_EXACT_VERTICES 1000

/* A graph in memory, with numbers of its own.  Sources come before targets. */
typedef struct MrSubgraph
{
	uint32 vertex_count;
	uint32 source_count;
	const uint32 *capacity;
	const uint32 *vertex; /* the run's number for each; NULL if they are the same */
	MrEdges edges;		  /* normalized */
} MrSubgraph;

/* What mr_match_subgraph needs. */
extern int64 mr_subgraph_bytes(const MrRun *run, int64 vertices, int64 edges);

/* Returns the heaviest b-matching, normalized.  Fills price[] and the bounds. */
extern MrEdges mr_match_subgraph(MrRun *run, const MrSubgraph *graph, double *price,
								 MrBound *bound);

/* Solves the whole input, and frees run->first_sample. */
extern void mr_match_exactly(MrRun *run, MrMatching *matching);

#endif
