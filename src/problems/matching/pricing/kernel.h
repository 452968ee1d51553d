/*
 * kernel.h
 *	  Chooses the edges on which a b-matching is refined.
 *
 * A scan keeps each vertex's best edges by w - y(u) - y(v), so every edge left
 * out scores at most t(u) and at most t(v), the scores of the last ones kept.
 * Any new prices of at least y + t/2 therefore pay for all edges left out, and
 * the kernel alone gives their exact bound.
 */
#ifndef MR_MATCHING_KERNEL_H
#define MR_MATCHING_KERNEL_H

#include "engine/scan.h"
#include "problems/matching/answer.h"

typedef struct MrEdgeKernel
{
	MrRun *run;
	MrMatching *matching;
	MrEdges edges; /* normalized */
	bool is_everything;

	/* Prices from here up pay for every edge outside.  A closed vertex's is its final price. */
	double *price_floor;

	MrEdges all; /* if the census brought every edge, they stand in for scans */
	int64 room;	 /* for these two lists and the steps of market.h */
	int later_rounds;
	int gatherings;
} MrEdgeKernel;

/* Takes over a list of every edge. */
extern void mr_edge_kernel_hold_all(MrEdgeKernel *kernel, MrEdges *all);

/* Runs one of the paper's rounds.  If there is room, its scan also gathers the first kernel. */
extern MrSample mr_edge_kernel_share_round(MrEdgeKernel *kernel, const MrScan *round);

/*
 * After the paper's rounds.  The caller will allocate "state" bytes more.  If no
 * useful kernel fits beside those, frees what it holds and returns false.
 */
extern bool mr_edge_kernel_open(MrEdgeKernel *kernel, int64 state);
extern void mr_edge_kernel_free(MrEdgeKernel *kernel);

/* Drops the list of every edge if the kernels beside it would be too small. */
extern void mr_edge_kernel_make_room(MrEdgeKernel *kernel);

/* Makes every edge the kernel, if they fit and are few enough for this level of effort. */
extern bool mr_edge_kernel_take_everything(MrEdgeKernel *kernel, int level);

/*
 * The next kernel: the edges that these prices undervalue most, then the matching,
 * then the tightest edges of the last kernel.  Changes the prices of closed vertices.
 */
extern void mr_edge_kernel_gather(MrEdgeKernel *kernel, double *price, int level);

/* The most that a scan allocates for lists of this many edges in all, and of "longest" at most. */
extern int64 mr_listing_bytes(int64 vertices, int64 edges, int64 longest);

#endif
