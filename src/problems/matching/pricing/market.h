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
#include "problems/matching/answer.h"

/* An edge in a list, and as two arcs with a flag each. */
#define MR_MARKET_EDGE_BYTES                                                                       \
	(MR_LISTED_EDGE_BYTES + 2 * (int64) (sizeof(uint32) + sizeof(MrShortWeight) + sizeof(bool)))

/* Up to this many, passing each gain down a sorted list beats selecting afterwards. */
#define MR_FEW_GAINS 8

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
mr_add_mate(const MrMarket *market, MrMates *mates, uint32 u, uint32 v, MrShortWeight weight)
{
	mates->mate[market->first_unit[u] + mates->count[u]++] = (MrMate){v, weight};
}

static inline void
mr_join(const MrMarket *market, MrMates *mates, uint32 u, uint32 v, MrShortWeight weight)
{
	mr_add_mate(market, mates, u, v, weight);
	mr_add_mate(market, mates, v, u, weight);
}

/* top[] holds the greatest "count" gains so far, descending.  No branch depends on them. */
static inline void
mr_note_gain(double *top, uint32 count, double gain)
{
	for (uint32 i = 0; i < count; i++)
	{
		double lesser = Min(gain, top[i]);

		top[i] = Max(top[i], gain);
		gain = lesser;
	}
}

/* The most that each step allocates, beside MR_MARKET_EDGE_BYTES for each edge. */
extern int64 mr_auction_bytes(int64 vertices, int64 units);
extern int64 mr_rounding_bytes(int64 vertices, int64 units);
extern int64 mr_augment_bytes(int64 vertices, int64 units);

/* The same for them all, with the graph's index and the scratch values. */
static inline int64
mr_market_bytes(int64 vertices, int64 units)
{
	int64 to_assign = Max(mr_auction_bytes(vertices, units), mr_rounding_bytes(vertices, units));
	int64 to_mend = Max(mr_augment_bytes(vertices, units), mr_keep_heavier_bytes(vertices, units));

	return vertices * (int64) (sizeof(uint32) + sizeof(double)) + Max(to_assign, to_mend);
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

/*
 * The weight of a b-matching and the bound, as if each edge above "cap" weighed just that
 * and its ends' prices had shrunk with it.  They measure progress, and prove nothing.
 */
extern double mr_capped_weight(const MrMarket *market, const MrEdges *matching, double cap);
extern double mr_capped_bound(const MrMarket *market, const MrEdges *kernel,
							  const MrEdges *matching, const double *price, double cap);

#endif
