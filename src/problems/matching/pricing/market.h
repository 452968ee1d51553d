/*
 * market.h
 *	  The steps that solve a b-matching on a kernel held in memory.
 *
 * An auction prices the vertices and assigns them to each other, rounding turns
 * that into a matching, and a search along alternating paths mends the losses.
 */
#ifndef MR_MARKET_H
#define MR_MARKET_H

#include "core/graph/graph.h"
#include "core/steps.h"

typedef struct MrMarket
{
	MrBudget *budget;
	MrGraph graph;
	const uint32 *capacity;
	const uint32 *first_unit; /* sums of the capacities before each vertex, and of all */
	double *scratch;		  /* a value for each arc of any one vertex */
} MrMarket;

typedef struct MrMate
{
	uint32 vertex;
	MrShortWeight weight;
} MrMate;

/* A b-matching: a vertex's mates are the first count[v] from first_unit[v]. */
typedef struct MrMates
{
	MrMate *mate;
	uint32 *count;
} MrMates;

static inline void
mr_join(const MrMarket *market, MrMates *mates, uint32 u, uint32 v, MrShortWeight weight)
{
	mates->mate[market->first_unit[u] + mates->count[u]++] = (MrMate){v, weight};
	mates->mate[market->first_unit[v] + mates->count[v]++] = (MrMate){u, weight};
}

/*
 * auction.c.  Returns a flag for each arc: whether its tail won its head.  Fills
 * price[] with a near-optimal dual.  Bids go "epsilon" of a weight too high.
 */
extern bool *mr_auction(const MrMarket *market, double epsilon, MrSteps *steps, double *price);

/* rounding.c */
extern MrMates mr_round_assignment(const MrMarket *market, const bool *is_won);

/* augment.c.  Leaves the matching maximal in the kernel. */
extern void mr_augment(const MrMarket *market, const double *price, MrSteps *steps, MrMates *mates);

/* bound.c.  The most that a vertex gains from its last unit, and from one more. */
extern void mr_marginal_gains(const MrMarket *market, const double *price, uint32 vertex,
							  double gains[2]);

/* Moves each price, in turn, to where the bound is least, but not below price_floor[v]. */
extern void mr_polish_prices(const MrMarket *market, const double *price_floor, double *price);

/* The bound that prices prove for the kernel's edges. */
extern double mr_priced_bound(const MrMarket *market, const MrEdges *kernel, const double *price);

#endif
