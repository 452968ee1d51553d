/*
 * answer.h
 *	  A b-matching, and the dual prices that bound the heaviest one.
 *
 * Any prices y >= 0 prove the bound  sum of b(v) y(v) + sum of max(0, w - y(u) - y(v)).
 * All weights and prices are MR_WEIGHT_SCALE times the user's.
 */
#ifndef MR_MATCHING_ANSWER_H
#define MR_MATCHING_ANSWER_H

#include <float.h>
#include <math.h>

#include "core/numbers/sum.h"
#include "engine/run.h"

/* An edge in a weighted list. */
#define MR_LISTED_EDGE_BYTES ((int64) (sizeof(MrEdge) + sizeof(double)))

typedef struct MrBound
{
	double known;	  /* no b-matching is heavier */
	double certified; /* what the prices prove to the user; exact solvers know more */
} MrBound;

/* Whether the prices prove all that is known, to within what "exact" allows. */
static inline bool
mr_is_tight(MrBound bound)
{
	return fabs(bound.certified - bound.known) <= 1e-12 * bound.known;
}

typedef struct MrMatching
{
	/* No more than the vertex's degree.  A vertex of capacity 0 is closed: it gains no edge. */
	uint32 *capacity;
	int64 units; /* the sum of the capacities at the start */
	bool has_exact_solver;

	MrEdges edges;
	double *price;
	MrBound bound;
	bool is_exact;
} MrMatching;

/* The price as the certificate has it: rounded up where the user's units make it subnormal. */
static inline double
mr_certified_price(double price)
{
	const double smallest = DBL_TRUE_MIN * MR_WEIGHT_SCALE;

	return likely(price >= DBL_MIN * MR_WEIGHT_SCALE) || price == 0
			   ? price
			   : ceil(price / smallest) * smallest;
}

static inline double
mr_reduced_weight(const MrEdges *edges, int64 i, const double *price)
{
	return edges->weight[i] - price[mr_low(edges->edge[i])] - price[mr_high(edges->edge[i])];
}

/* Degrees count rows, which may repeat a pair. */
static inline uint32
mr_most_neighbors(const MrRun *run, uint32 vertex)
{
	const MrIds *ids = &run->ids;
	uint32 others = run->base_header.format.bipartite ? ids->side[1 - mr_side_of(ids, vertex)].count
													  : ids->count - 1;

	return Min(run->vertices.degree[vertex], others);
}

extern double mr_matching_weight(const MrEdges *edges);
extern void mr_drop_closed_edges(const uint32 *capacity, MrEdges *edges);
extern void mr_note_matching(MrRun *run, const MrMatching *matching);

/*
 * Both are normalized b-matchings.  In each connected part of their difference,
 * "kept" takes the edges of "rival" unless its own are heavier.  Frees "rival".
 */
extern void mr_keep_heavier(MrBudget *budget, uint32 vertex_count, MrEdges *kept, MrEdges *rival);

/* The most that it allocates, with the bytes of "rival". */
extern int64 mr_keep_heavier_bytes(int64 vertices, int64 units);

#endif
