/*
 * tightness.h
 *	  An independent set of a dense graph, and how many members each vertex is adjacent to.
 */
#ifndef MR_INDEPENDENT_SET_TIGHTNESS_H
#define MR_INDEPENDENT_SET_TIGHTNESS_H

#include "problems/independent_set/kernel/subgraph.h"

/* Outsiders with fewer neighbours in the set than this can be listed. */
#define MR_LISTED_TIGHTNESS 3

/* Every set of vertices here is a row of "words" words. */
typedef struct MrTightness
{
	uint32 words;
	uint32 size;
	uint32 peak_size;
	uint32 nobody; /* a vertex beyond the graph, without neighbours */
	uint64 *adjacency;
	uint64 *members;
	uint64 *outsiders; /* those that may join */
	uint64 *tight[MR_LISTED_TIGHTNESS];
	uint64 *planes;	  /* the binary digits of the counts */
	bool has_free;	  /* whether tight[0] has a vertex */
	uint64 *unlisted; /* room for mr_list_common to work in */
} MrTightness;

extern int64 mr_tightness_bytes(const MrGraph *graph);

/* The set starts empty, and only vertices with weight may join it. */
extern MrTightness mr_tightness_create(const MrSubgraph *subgraph, const uint32 *weight);
extern void mr_tightness_free(MrTightness *set);

/* One vertex joins and one leaves.  Either may be set->nobody. */
extern void mr_exchange(MrTightness *set, uint32 joining, uint32 leaving);

/* Lists the vertices that are in both rows, and returns how many.  It needs a spare place. */
extern uint32 mr_list_common(const MrTightness *set, const uint64 *one, const uint64 *other,
							 uint32 *list);

/* The neighbour in the set of a vertex that has exactly one. */
extern uint32 mr_only_rival(const MrTightness *set, uint32 vertex);

static inline const uint64 *
mr_neighbor_row(const MrTightness *set, uint32 vertex)
{
	return set->adjacency + (Size) vertex * set->words;
}

static inline bool
mr_row_has(const uint64 *row, uint32 vertex)
{
	return row[vertex / 64] >> (vertex % 64) & 1;
}

#endif
