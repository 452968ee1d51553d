/*
 * search.h
 *	  Finds a large clique in a graph held in memory, and bounds the largest.
 */
#ifndef MR_CLIQUE_SEARCH_H
#define MR_CLIQUE_SEARCH_H

#include "problems/clique/search/best.h"

/*
 * What a search takes beside the graph: eight numbers for each vertex; and for
 * each edge an arc, a branch and its bits.  It may use any further room as well.
 */
#define MR_CLIQUE_VERTEX_BYTES ((int) (8 * sizeof(uint32) + 1))
#define MR_CLIQUE_EDGE_BYTES ((int) (2 * sizeof(uint32) + 1))

typedef struct MrCliqueSearch MrCliqueSearch;

extern MrCliqueSearch *mr_clique_search_create(MrBudget *budget, const MrGraph *graph,
											   MrRandom *random, MrClique *best);
extern void mr_clique_search_free(MrCliqueSearch *search);

/*
 * Goes on from where it stopped.  A new best is maximal in the graph.  Returns a
 * size that no clique there exceeds.  The local search takes "local_steps".
 * Both stop at a clique as large as "known_bound".
 */
extern uint32 mr_search_clique(MrCliqueSearch *search, MrSteps steps, MrSteps local_steps,
							   uint32 known_bound);

#endif
