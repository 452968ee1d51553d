/*
 * network.h
 *	  A bipartite kernel with its chosen edges and dual prices.
 *
 * The solver maximizes the gains of the chosen edges, plus a bonus M for each edge and
 * for each unit of a minimum that is met.  With M = 0 that is a b-matching.  With M above
 * any sum of gains it is an assignment: as many pairs as can be, and the best of those.
 *
 * An answer is optimal if there are prices y such that
 *	- a chosen edge has y(u) + y(v) <= gain + M, and any other has y(u) + y(v) >= gain + M;
 *	- a vertex with k chosen edges has threshold(k) <= y <= threshold(k + 1), where the
 *	  threshold of a unit is -M within the minimum, 0 within the maximum and then infinite.
 * One side stores y - M, so that M drops out of the first rule and most prices are small.
 */
#ifndef MR_NETWORK_H
#define MR_NETWORK_H

#include "core/edges.h"
#include "engine/summaries/wire/exact_prices.h"

/* An edge, seen from one end. */
typedef struct MrArc
{
	double gain;
	uint32 head;
	uint32 twin; /* the same edge, seen from its head */
} MrArc;

typedef struct MrNode
{
	uint32 first; /* of its arcs, among which the chosen ones come first */
	uint32 load;  /* how many those are */
	uint32 minimum;
	uint32 maximum;
	uint32 parent; /* its arc to the vertex that a search reached it from, or MR_NONE */
	uint32 place;  /* in a search's heap */
} MrNode;

typedef struct MrNetwork
{
	MrBudget *budget;
	uint32 side_start[3]; /* the last is the number of vertices */
	MrNode *node;		  /* by vertex, and one more */
	MrArc *arc;
	MrExactPrices prices;

	int scarce_side;   /* the one with less capacity, which stores y - M */
	int64 most_edges;  /* its capacity */
	double full_bonus; /* above any sum of gains */
	double bonus;
	MrFixed threshold[2][2]; /* by side: within the minimum, and within the maximum */
} MrNetwork;

/* The magnitudes of all gains that may ever enter the kernel. */
typedef struct MrGainRange
{
	double smallest; /* but for 0 */
	double largest;
} MrGainRange;

/* The caller fills in each node's limits, and then sets the prices. */
extern void mr_network_create(MrNetwork *network, MrBudget *budget, uint32 source_count,
							  uint32 vertex_count);
extern void mr_network_free(MrNetwork *network);

/* Every y is 0.  If "most_limbs" cannot span the range, the lowest bits of gains are cut off. */
extern void mr_network_start_prices(MrNetwork *network, MrGainRange range, bool has_bonus,
									int most_limbs);

/* Also brings every price into the range that this bonus allows. */
extern void mr_network_set_bonus(MrNetwork *network, double bonus);

/* No pair may be given twice.  Edges of a vertex whose maximum is 0 are left out. */
extern void mr_network_build(MrNetwork *network, const MrEdges *chosen, const MrEdges *others);

/* In the order of their sources. */
extern MrEdges mr_network_chosen_edges(const MrNetwork *network);
extern int64 mr_network_chosen_count(const MrNetwork *network);

/* The sum of some gains, rounded only at the end. */
extern double mr_network_total(const MrNetwork *network, const MrEdges *edges);

/* Chooses an arc of this vertex or gives it up.  Each swaps it with the arc at the boundary. */
extern void mr_network_choose(MrNetwork *network, uint32 vertex, uint32 arc);
extern void mr_network_give_up(MrNetwork *network, uint32 vertex, uint32 arc);

static inline uint32
mr_node_count(const MrNetwork *network)
{
	return network->side_start[2];
}

static inline int
mr_node_side(const MrNetwork *network, uint32 vertex)
{
	return vertex >= network->side_start[1];
}

static inline uint32
mr_node_degree(const MrNode *node)
{
	return node[1].first - node->first;
}

static inline int64
mr_network_edge_count(const MrNetwork *network)
{
	return network->node[network->side_start[1]].first;
}

/* The price at which a vertex is indifferent to having its k-th edge; NULL for infinity. */
static inline const MrLimb *
mr_threshold(const MrNetwork *network, uint32 vertex, uint32 k)
{
	const MrNode *node = &network->node[vertex];

	if (k > node->maximum)
		return NULL;
	return network->threshold[mr_node_side(network, vertex)][k > node->minimum];
}

static inline void
mr_swap_arcs(MrNetwork *network, uint32 one, uint32 other)
{
	MrArc *arc = network->arc;
	MrArc moved = arc[one];

	arc[one] = arc[other];
	arc[other] = moved;
	arc[arc[one].twin].twin = one;
	arc[arc[other].twin].twin = other;
}

#endif
