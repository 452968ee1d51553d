/*
 * blossom.h
 *	  Exact matching in graphs that need not be bipartite.
 *
 * Weights may be scaled or not, and prices come back in the same units.  Nothing
 * here emits or proves.  Each answer is normalized, and is the caller's to free.
 * Pricing needs about 520 bytes a vertex of mr_room(), and is quicker with more.
 */
#ifndef MR_BLOSSOM_H
#define MR_BLOSSOM_H

#include "engine/run.h"
#include "problems/matching/blossom/rule.h"

/*
 * A matching of the greatest weight among "edges", which are normalized and weigh
 * more than 0.  Unless it is NULL, price[] gets y >= 0 with y(u) + y(v) >= w on each edge.
 */
extern MrEdges mr_blossom_match_edges(MrBudget *budget, uint32 vertex_count, const MrEdges *edges,
									  double *price);

/* The most that it allocates, its answer included. */
extern int64 mr_blossom_bytes(int64 vertex_count, int64 edge_count);

/* The same for all rows of the input, by pricing scans.  It frees run->first_sample. */
extern MrEdges mr_blossom_match_rows(MrRun *run, double *price);

/* Every edge if solving them at once is quicker and fits, or no arrays.  Takes the first sample. */
extern MrEdges mr_take_edges_if_few(MrRun *run);

typedef struct MrPairing
{
	MrEdges pairs;
	double total; /* of their weights */

	/* NULL, or the minimums cannot be met: these must all pair, and only so many can at once. */
	uint32 *short_vertices; /* ascending */
	uint32 short_count;
	uint32 pairable_count;
} MrPairing;

/*
 * As many pairs as rule[] allows, and among such answers the greatest sum of weights,
 * which are scaled and may have any sign.  It frees run->first_sample.
 */
extern MrPairing mr_blossom_pair_up(MrRun *run, const uint8 *rule);

#endif
