/*
 * penalties.h
 *	  Phased local search for a large clique in a dense graph.
 */
#ifndef MR_CLIQUE_PENALTIES_H
#define MR_CLIQUE_PENALTIES_H

#include "core/graph/bit_matrix.h"
#include "problems/clique/search/walk.h"

typedef struct MrPhasedSearch
{
	MrWalk walk;
	const uint32 *vertices; /* the graph's, by their number in the walk; NULL if the same */
	uint32 *missing;		/* edges at each of them */
	uint32 *penalty;
	uint32 delay; /* climbs between two falls of the penalties */
	uint32 climbs_since_fall;
	uint64 climbs;
} MrPhasedSearch;

extern int64 mr_phased_search_bytes(uint32 count);

/* Among "vertices", which must outlive it.  Borrows a number for each vertex of the graph. */
extern MrPhasedSearch mr_phased_search_in_graph(MrBudget *budget, const MrGraph *graph,
												const uint32 *vertices, uint32 count,
												MrRandom *random);

/* A bit in either direction makes an edge. */
extern MrPhasedSearch mr_phased_search_in_matrix(MrBudget *budget, const MrBitMatrix *matrix,
												 MrRandom *random);
extern void mr_phased_search_free(MrPhasedSearch *search);

/* Goes on from where it stopped, until the steps run out or the best has "enough" members. */
extern void mr_search_in_phases(MrPhasedSearch *search, MrSteps steps, uint32 enough,
								MrClique *best);

#endif
