/*
 * margins.c
 *	  Proves without another scan that no edge outside a kernel is violated.
 *
 * Such an edge was in the list of neither end, so it had the margin of both.  It can be
 * violated now only if the two prices together have fallen by more than either margin.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "problems/matching/assignment/margins.h"

MrMargins
mr_note_margins(MrBudget *budget, uint32 count, double *price, const MrBest *best)
{
	MrMargins margins = {price, mr_array(budget, double, count)};

	for (uint32 v = 0; v < count; v++)
		margins.margin[v] = -mr_best_threshold(best, v);
	return margins;
}

void
mr_margins_free(MrMargins *margins)
{
	mr_free(margins->price);
	mr_free(margins->margin);
	*margins = (MrMargins){0};
}

/* Overstated by more than all the roundings here and in a sum of two falls. */
static double
fall_of(const MrMargins *margins, const MrNetwork *network, uint32 vertex)
{
	const MrExactPrices *exact = &network->prices;
	double before = margins->price[vertex];
	double now = mr_fixed_to_double(&exact->grid, mr_exact_price(exact, vertex));

	return before - now + 4 * DBL_EPSILON * (fabs(before) + fabs(now));
}

static inline uint64
ascending_key(double value)
{
	uint64 bits = mr_double_bits(value);

	return (bits >> 63) ? ~bits : bits | UINT64CONST(1) << 63;
}

/* By rising margin, each vertex is tried with the greatest fall so far on the other side. */
bool
mr_margins_hold(const MrMargins *margins, const MrNetwork *network)
{
	uint32 count = mr_node_count(network);
	uint64 *key = mr_array(network->budget, uint64, count);
	uint64 *vertex = mr_array(network->budget, uint64, count);
	double greatest_fall[2] = {-INFINITY, -INFINITY};
	bool holds = true;

	for (uint32 v = 0; v < count; v++)
	{
		key[v] = ascending_key(margins->margin[v]);
		vertex[v] = v;
	}
	mr_sort(network->budget, key, vertex, count);
	for (uint32 i = 0; i < count && holds; i++)
	{
		uint32 v = (uint32) vertex[i];
		int side = mr_node_side(network, v);
		double fall = fall_of(margins, network, v);

		CHECK_FOR_INTERRUPTS();
		if (network->node[v].maximum == 0)
			continue;
		holds = fall + greatest_fall[1 - side] <= margins->margin[v];
		greatest_fall[side] = Max(greatest_fall[side], fall);
	}
	mr_free(key);
	mr_free(vertex);
	return holds;
}
