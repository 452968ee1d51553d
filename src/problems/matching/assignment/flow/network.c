/*
 * network.c
 *	  A bipartite kernel with its chosen edges and dual prices.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/matching/assignment/flow/network.h"

/* Above the full bonus: for a sign, and for the few prices that a distance adds up. */
#define SPARE_BITS 6

/* In full bonuses, a price that pays for any edge, whatever that of its other end. */
#define CLOSED_PRICE 4

void
mr_network_create(MrNetwork *network, MrBudget *budget, uint32 source_count, uint32 vertex_count)
{
	*network = (MrNetwork){.budget = budget,
						   .side_start = {0, source_count, vertex_count},
						   .node = mr_array0(budget, MrNode, vertex_count + 1)};
}

void
mr_network_free(MrNetwork *network)
{
	mr_free(network->node);
	mr_free(network->arc);
	mr_free(network->prices.limb);
}

static void
find_scarce_side(MrNetwork *network)
{
	int64 capacity[2] = {0, 0};

	for (uint32 v = 0; v < mr_node_count(network); v++)
		capacity[mr_node_side(network, v)] += network->node[v].maximum;
	network->scarce_side = capacity[1] < capacity[0];
	network->most_edges = capacity[network->scarce_side];
}

static void
choose_grid(MrNetwork *network, MrGainRange range, int most_limbs)
{
	int64 terms = mr_node_count(network) + network->most_edges + 1;
	int top = range.largest > 0 ? ilogb(range.largest) + 1 : 0;
	int finest = range.smallest > 0 ? ilogb(range.smallest) - (DBL_MANT_DIG - 1) : 0;
	int bonus_exponent = top + (int) pg_ceil_log2_64(terms) + 1;
	int ceiling = bonus_exponent + SPARE_BITS;
	int limbs = (ceiling - Max(finest, MR_FINEST_EXPONENT) + MR_LIMB_BITS - 1) / MR_LIMB_BITS;
	int exponent;

	limbs = Max(Min(limbs, most_limbs), MR_MIN_LIMBS);
	exponent = Max(Max(finest, MR_FINEST_EXPONENT), ceiling - limbs * MR_LIMB_BITS);
	network->prices.grid = (MrGrid){limbs, exponent, ldexp(1, exponent)};
	network->full_bonus = ldexp(1, bonus_exponent);
}

static void
set_thresholds(MrNetwork *network, double bonus)
{
	const MrGrid *grid = &network->prices.grid;

	network->bonus = bonus;
	for (int side = 0; side < 2; side++)
	{
		double offset = side == network->scarce_side ? bonus : 0;

		mr_fixed_from_double(grid->limbs, grid->exponent, network->threshold[side][0],
							 -bonus - offset);
		mr_fixed_from_double(grid->limbs, grid->exponent, network->threshold[side][1], -offset);
	}
}

void
mr_network_start_prices(MrNetwork *network, MrGainRange range, bool has_bonus, int most_limbs)
{
	const MrGrid *grid = &network->prices.grid;

	find_scarce_side(network);
	choose_grid(network, range, most_limbs);
	set_thresholds(network, has_bonus ? network->full_bonus : 0);
	network->prices.limb =
		mr_array(network->budget, MrLimb, (Size) mr_node_count(network) * grid->limbs);
	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		MrLimb *price = mr_exact_price(&network->prices, v);

		CHECK_FOR_INTERRUPTS();
		if (network->node[v].maximum == 0)
			mr_fixed_from_double(grid->limbs, grid->exponent, price,
								 CLOSED_PRICE * network->full_bonus);
		else
			mr_fixed_copy(grid->limbs, price, network->threshold[mr_node_side(network, v)][1]);
	}
}

void
mr_network_set_bonus(MrNetwork *network, double bonus)
{
	const MrGrid *grid = &network->prices.grid;
	MrFixed highest = {0};

	set_thresholds(network, bonus);
	mr_fixed_from_double(grid->limbs, grid->exponent, highest, bonus);
	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		MrLimb *price = mr_exact_price(&network->prices, v);
		const MrLimb *lowest = mr_threshold(network, v, 1);

		CHECK_FOR_INTERRUPTS();
		if (lowest == NULL)
			continue;
		if (mr_fixed_less(grid->limbs, price, lowest))
			mr_fixed_copy(grid->limbs, price, lowest);
		else if (mr_fixed_less(grid->limbs, highest, price))
			mr_fixed_copy(grid->limbs, price, highest);
	}
}

static inline bool
is_open(const MrNode *node, MrEdge edge)
{
	return node[mr_low(edge)].maximum > 0 && node[mr_high(edge)].maximum > 0;
}

static void
count_arcs(MrNode *node, const MrEdges *edges)
{
	for (int64 i = 0; i < edges->count; i++)
	{
		bool counts = is_open(node, edges->edge[i]);

		CHECK_FOR_INTERRUPTS();
		node[mr_low(edges->edge[i])].place += counts;
		node[mr_high(edges->edge[i])].place += counts;
	}
}

static void
place_arcs(MrNetwork *network, const MrEdges *edges)
{
	MrNode *node = network->node;

	for (int64 i = 0; i < edges->count; i++)
	{
		uint32 u = mr_low(edges->edge[i]);
		uint32 v = mr_high(edges->edge[i]);

		CHECK_FOR_INTERRUPTS();
		if (!is_open(node, edges->edge[i]))
			continue;
		network->arc[node[u].place] = (MrArc){edges->weight[i], v, node[v].place};
		network->arc[node[v].place] = (MrArc){edges->weight[i], u, node[u].place};
		node[u].place++;
		node[v].place++;
	}
}

/* Meanwhile a node's "place" counts its arcs, and then says where the next one goes. */
void
mr_network_build(MrNetwork *network, const MrEdges *chosen, const MrEdges *others)
{
	uint32 count = mr_node_count(network);
	MrNode *node = network->node;

	for (uint32 v = 0; v < count; v++)
		node[v].place = 0;
	count_arcs(node, chosen);
	count_arcs(node, others);
	for (uint32 v = 0; v < count; v++)
	{
		node[v + 1].first = node[v].first + node[v].place;
		node[v].place = node[v].first;
	}
	network->arc = mr_array(network->budget, MrArc, node[count].first);
	place_arcs(network, chosen);
	for (uint32 v = 0; v < count; v++)
		node[v].load = node[v].place - node[v].first;
	place_arcs(network, others);
}

int64
mr_network_chosen_count(const MrNetwork *network)
{
	int64 count = 0;

	for (uint32 u = 0; u < network->side_start[1]; u++)
		count += network->node[u].load;
	return count;
}

MrEdges
mr_network_chosen_edges(const MrNetwork *network)
{
	MrEdges edges = mr_edges_create(network->budget, mr_network_chosen_count(network), true);

	for (uint32 u = 0; u < network->side_start[1]; u++)
	{
		const MrArc *arc = network->arc + network->node[u].first;

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < network->node[u].load; i++)
			mr_edges_append(&edges, mr_edge(u, arc[i].head), arc[i].gain);
	}
	return edges;
}

double
mr_network_total(const MrNetwork *network, const MrEdges *edges)
{
	const MrGrid *grid = &network->prices.grid;
	MrFixed total = {0};
	MrFixed gain;

	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_fixed_from_double(grid->limbs, grid->exponent, gain, edges->weight[i]);
		mr_fixed_add(grid->limbs, total, total, gain);
	}
	return mr_fixed_to_double(grid, total);
}

void
mr_network_choose(MrNetwork *network, uint32 vertex, uint32 arc)
{
	MrNode *tail = &network->node[vertex];
	MrNode *head = &network->node[network->arc[arc].head];

	mr_swap_arcs(network, network->arc[arc].twin, head->first + head->load++);
	mr_swap_arcs(network, arc, tail->first + tail->load++);
}

void
mr_network_give_up(MrNetwork *network, uint32 vertex, uint32 arc)
{
	MrNode *tail = &network->node[vertex];
	MrNode *head = &network->node[network->arc[arc].head];

	mr_swap_arcs(network, network->arc[arc].twin, head->first + --head->load);
	mr_swap_arcs(network, arc, tail->first + --tail->load);
}
