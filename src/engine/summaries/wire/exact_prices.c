/*
 * exact_prices.c
 *	  Sends dual prices in fixed point, and prices edges against them.
 */
#include "postgres.h"

#include "engine/summaries/wire/exact_prices.h"

double
mr_exact_violation(const MrExactPrices *prices, uint32 one, uint32 other, double weight)
{
	int limbs = prices->grid.limbs;
	MrFixed violation;

	mr_fixed_from_double(limbs, prices->grid.exponent, violation, weight);
	mr_fixed_subtract(limbs, violation, violation, mr_exact_price(prices, one));
	mr_fixed_subtract(limbs, violation, violation, mr_exact_price(prices, other));
	return mr_fixed_to_double(&prices->grid, violation);
}

void
mr_exact_prices_write(MrWriter *writer, const MrExactPrices *prices, int64 vertex_count)
{
	mr_put(writer, &prices->grid, sizeof(MrGrid));
	mr_put(writer, prices->limb, vertex_count * prices->grid.limbs * sizeof(MrLimb));
}

const MrExactPrices *
mr_exact_prices_read(MrBudget *budget, MrCursor *cursor, int64 vertex_count)
{
	MrExactPrices *prices = mr_array(budget, MrExactPrices, 1);
	MrGrid grid = *mr_take_array(cursor, MrGrid, 1);

	mr_wire_check(grid.limbs >= MR_MIN_LIMBS && grid.limbs <= MR_MAX_LIMBS &&
					  grid.exponent >= MR_FINEST_EXPONENT && grid.exponent < DBL_MAX_EXP &&
					  grid.unit == ldexp(1, grid.exponent),
				  "grid of prices");
	prices->grid = grid;
	prices->limb = (MrLimb *) mr_take_array(cursor, MrLimb, vertex_count * grid.limbs);
	return prices;
}
