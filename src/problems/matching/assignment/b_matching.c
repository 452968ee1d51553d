/*
 * b_matching.c
 *	  The heaviest bipartite b-matching: an assignment with no bonus and no minimums.
 */
#include "postgres.h"

#include "problems/matching/assignment/assignment.h"
#include "problems/matching/assignment/flow/bidding.h"
#include "problems/matching/assignment/flow/paths.h"
#include "problems/matching/assignment/pricing.h"

/* Pricing leaves this much room for kernels before it makes prices wider. */
#define KERNEL_BYTES_PER_VERTEX 192

int64
mr_bipartite_bytes(int64 vertices, int64 edges)
{
	int64 per_vertex =
		(int64) (sizeof(MrNode) + MR_MIN_LIMBS * sizeof(MrLimb)) + mr_search_bytes(MR_MIN_LIMBS);

	return (vertices + 1) * per_vertex +
		   edges * (int64) (2 * sizeof(MrArc) + sizeof(MrEdge) + sizeof(double));
}

/*
 * Prices are as wide as the weights need, if "spare" bytes allow.  Even the narrowest
 * are exact to far within 1e-12 of the total, which is at least the heaviest weight.
 */
static void
start_network(MrNetwork *network, const uint32 *capacity, MrGainRange range, int64 spare)
{
	int64 count = mr_node_count(network);
	int64 more_limbs = Max(spare, 0) / (2 * (int64) sizeof(MrLimb) * (count + 1));

	for (uint32 v = 0; v < count; v++)
		network->node[v].maximum = capacity[v];
	mr_network_start_prices(network, range, false,
							(int) Min(MR_MIN_LIMBS + more_limbs, MR_MAX_LIMBS));
}

/* Frees the network.  A vertex of no capacity pays for all its edges. */
static MrEdges
take_answer(MrNetwork *network, double heaviest, double *price)
{
	const MrExactPrices *exact = &network->prices;
	MrEdges chosen = mr_network_chosen_edges(network);

	for (uint32 v = 0; v < mr_node_count(network); v++)
		price[v] = network->node[v].maximum == 0
					   ? heaviest
					   : mr_fixed_to_double(&exact->grid, mr_exact_price(exact, v));
	mr_network_free(network);
	mr_edges_normalize(network->budget, &chosen);
	return chosen;
}

MrEdges
mr_match_bipartite_edges(MrBudget *budget, uint32 source_count, uint32 vertex_count,
						 const MrEdges *edges, const uint32 *capacity, double *price)
{
	int64 spare = mr_room(budget) - mr_bipartite_bytes(vertex_count, edges->count);
	MrGainRange range = {edges->count > 0 ? edges->weight[0] : 0, 0};
	MrNetwork network;

	for (int64 i = 0; i < edges->count; i++)
	{
		range.smallest = Min(range.smallest, edges->weight[i]);
		range.largest = Max(range.largest, edges->weight[i]);
	}
	mr_network_create(&network, budget, source_count, vertex_count);
	start_network(&network, capacity, range, spare);
	mr_network_build(&network, &(MrEdges){0}, edges);
	mr_hold_auction(&network);
	mr_solve_network(&network);
	return take_answer(&network, range.largest, price);
}

MrEdges
mr_match_bipartite_input(MrRun *run, const uint32 *capacity, double *price)
{
	uint32 count = run->ids.count;
	int64 spare = mr_room(run->budget) - mr_bipartite_bytes(count, 0);
	MrBipartiteSolver solver = {.run = run};

	for (uint32 v = 0; v < count; v++)
		spare -= KERNEL_BYTES_PER_VERTEX + MR_CAPACITY_FLOOR * (int64) (Max(capacity[v], 1) - 1);
	mr_network_create(&solver.network, run->budget, run->ids.side[0].count, count);
	start_network(&solver.network, capacity,
				  (MrGainRange){run->totals.lightest, run->totals.heaviest}, spare);
	mr_start_kernel(&solver, 0);
	mr_solve_by_pricing(&solver);
	mr_margins_free(&solver.margins);
	return take_answer(&solver.network, run->totals.heaviest, price);
}
