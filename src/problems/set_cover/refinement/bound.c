/*
 * bound.c
 *	  Checks dual prices against all the sets, for a set cover that memory does not hold.
 *
 * The prices are rounded to whole numbers, which a tally adds exactly in any order.
 */
#include "postgres.h"

#include "engine/ranking.h"
#include "problems/set_cover/refinement/bound.h"

/* A bound below this share of its prices' sum is a difference that would be mostly rounding. */
#define MIN_BOUND_SHARE 1e-4

/* A tally has 31 bits for a price.  A typical one keeps at least the rest of them. */
#define BITS_ABOVE_TYPICAL 20

/* The bound is concave in a factor on all prices: find where its slope turns. */
static double
best_factor(const MrRun *run, const double *weight, const double *load, double total)
{
	uint64 *order = mr_array(run->budget, uint64, run->ids.side[0].count);
	double factor = 0;
	uint32 count = 0;

	for (uint32 set = 0; set < run->ids.side[0].count; set++)
	{
		if (load[set] > 0)
			order[count++] = mr_sort_key(mr_shorten(weight[set] / load[set]), set);
	}
	mr_sort(run->budget, order, NULL, count);
	for (uint32 i = 0; i < count && total > 0; i++)
	{
		factor = weight[(uint32) order[i]] / load[(uint32) order[i]];
		total -= load[(uint32) order[i]];
	}
	mr_free(order);
	return factor;
}

/* The loads must be at least what the prices add up to in each set. */
static void
offer(const MrRun *run, MrSetCover *cover, const uint32 *price, const double *load)
{
	uint32 set_count = run->ids.side[0].count;
	uint64 total = 0;
	double factor;
	double bound;

	for (uint32 element = set_count; element < run->ids.count; element++)
		total += price[element];
	factor = best_factor(run, cover->weight, load, (double) total);
	bound = factor * (double) total;
	for (uint32 set = 0; set < set_count; set++)
		bound -= Max(factor * load[set] - cover->weight[set], 0);
	if (bound <= cover->priced_bound || bound <= factor * (double) total * MIN_BOUND_SHARE)
		return;
	cover->priced_bound = bound;
	for (uint32 element = set_count; element < run->ids.count; element++)
		cover->price[element] = factor * price[element];
}

/* This needs no scan: the census has counted each set's elements. */
void
mr_offer_equal_prices(MrRun *run, MrSetCover *cover, double *load)
{
	uint32 *price = mr_array(run->budget, uint32, run->ids.count);

	for (uint32 v = 0; v < run->ids.count; v++)
		price[v] = run->vertices.degree[v] > 0;
	for (uint32 set = 0; set < run->ids.side[0].count; set++)
		load[set] = run->vertices.degree[set];
	offer(run, cover, price, load);
	mr_free(price);
}

static void
offer_up_to(MrRun *run, MrSetCover *cover, const double *price, double top, double *load)
{
	uint32 *whole = mr_array0(run->budget, uint32, run->ids.count);
	uint64 *tally;

	for (uint32 element = run->ids.side[0].count; element < run->ids.count; element++)
		whole[element] = (uint32) (Min(price[element] / top, 1) * PG_INT32_MAX);
	tally = mr_fetch_tally(run, MR_REFINE, whole);
	for (uint32 set = 0; set < run->ids.side[0].count; set++)
		load[set] = (double) tally[set];
	mr_free(tally);
	offer(run, cover, whole, load);
	mr_free(whole);
}

/* The bound needs the highest prices in full, but the loads must also tell the other sets apart. */
void
mr_offer_prices(MrRun *run, MrSetCover *cover, const double *price, double *load)
{
	double top = 0;
	int64 exponents = 0;
	int64 count = 0;
	int highest_exponent;

	for (uint32 element = run->ids.side[0].count; element < run->ids.count; element++)
	{
		top = Max(top, price[element]);
		exponents += price[element] > 0 ? ilogb(price[element]) : 0;
		count += price[element] > 0;
	}
	if (count == 0)
		return;
	offer_up_to(run, cover, price, top, load);
	highest_exponent = (int) (exponents / count) + BITS_ABOVE_TYPICAL;
	if (ilogb(top) > highest_exponent)
		offer_up_to(run, cover, price, ldexp(1, highest_exponent), load);
}
