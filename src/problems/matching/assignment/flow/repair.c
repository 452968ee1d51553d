/*
 * repair.c
 *	  Makes every edge of a kernel agree with the prices, whatever they are.
 *
 * An edge's value to a vertex is its gain less the price of its other end.  Each
 * vertex of the scarce side raises its price until no more edges are worth more than
 * it can take.  It then chooses those, and gives up the ones that are worth less.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "problems/matching/assignment/flow/repair.h"

static inline void
value_of(const MrNetwork *network, const MrArc *arc, MrLimb *value)
{
	const MrGrid *grid = &network->prices.grid;

	mr_fixed_from_double(grid->limbs, grid->exponent, value, arc->gain);
	mr_fixed_subtract(grid->limbs, value, value, mr_exact_price(&network->prices, arc->head));
}

/* Returns whether any edge that is not chosen is worth more than the price. */
static bool
find_best_offer(const MrNetwork *network, uint32 vertex, MrLimb *best)
{
	const MrNode *node = &network->node[vertex];
	int limbs = network->prices.grid.limbs;
	bool is_better = false;
	MrFixed value;

	mr_fixed_copy(limbs, best, mr_exact_price(&network->prices, vertex));
	for (uint32 a = node->first + node->load; a < node[1].first; a++)
	{
		value_of(network, &network->arc[a], value);
		if (mr_fixed_less(limbs, best, value))
		{
			mr_fixed_copy(limbs, best, value);
			is_better = true;
		}
	}
	return is_better;
}

/* Any price would be right, so it does no harm that the values are rounded. */
static void
raise_to_last_value(MrNetwork *network, uint32 vertex, double *values)
{
	const MrNode *node = &network->node[vertex];
	const MrGrid *grid = &network->prices.grid;
	MrLimb *price = mr_exact_price(&network->prices, vertex);
	MrFixed value;

	for (uint32 i = 0; i < mr_node_degree(node); i++)
	{
		value_of(network, &network->arc[node->first + i], value);
		values[i] = mr_fixed_to_double(grid, value);
	}
	mr_fixed_from_double(grid->limbs, grid->exponent, value,
						 mr_select(values, mr_node_degree(node), node->maximum - 1));
	if (mr_fixed_less(grid->limbs, price, value))
		mr_fixed_copy(grid->limbs, price, value);
}

static void
give_up_cheap_edges(MrNetwork *network, uint32 vertex)
{
	const MrNode *node = &network->node[vertex];
	const MrLimb *price = mr_exact_price(&network->prices, vertex);
	MrFixed value;

	for (uint32 a = node->first + node->load; a-- > node->first;)
	{
		value_of(network, &network->arc[a], value);
		if (mr_fixed_less(network->prices.grid.limbs, value, price))
			mr_network_give_up(network, vertex, a);
	}
}

static void
choose_dear_edges(MrNetwork *network, uint32 vertex)
{
	const MrNode *node = &network->node[vertex];
	const MrLimb *price = mr_exact_price(&network->prices, vertex);
	MrFixed value;

	for (uint32 a = node->first + node->load; a < node[1].first; a++)
	{
		value_of(network, &network->arc[a], value);
		if (mr_fixed_less(network->prices.grid.limbs, price, value))
			mr_network_choose(network, vertex, a);
	}
}

void
mr_repair_edges(MrNetwork *network)
{
	uint32 start = network->side_start[network->scarce_side];
	uint32 end = network->side_start[network->scarce_side + 1];
	double *values = NULL;
	MrFixed best;

	for (uint32 v = start; v < end; v++)
	{
		const MrNode *node = &network->node[v];

		CHECK_FOR_INTERRUPTS();
		if (!find_best_offer(network, v, best))
			;
		else if (node->maximum == 1)
			mr_fixed_copy(network->prices.grid.limbs, mr_exact_price(&network->prices, v), best);
		else
		{
			if (values == NULL)
				values = mr_array(network->budget, double, mr_node_count(network) - (end - start));
			if (mr_node_degree(node) >= node->maximum)
				raise_to_last_value(network, v, values);
			choose_dear_edges(network, v);
		}
		give_up_cheap_edges(network, v);
	}
	mr_free(values);
}
