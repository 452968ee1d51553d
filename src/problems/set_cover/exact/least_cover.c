/*
 * least_cover.c
 *	  The lightest cover by a few sets, by branch and bound.
 *
 * It branches on the sets of the element that has fewest left.  The bound is one
 * pass of dual ascent, whose reduced costs also rule sets out and order the rest.
 */
#include "postgres.h"

#include <math.h>

#include "problems/set_cover/exact/least_cover.h"

/* Beside a weight this many times another, sums lose too many digits of the lighter. */
#define FAR_HEAVIER 0x1p20

typedef struct Search
{
	MrClasses *classes;
	const double *weight;
	uint32 set_count;
	MrSteps steps;
	double best_weight;
	uint32 best;
} Search;

typedef struct Subproblem
{
	uint32 open; /* the first so many classes are uncovered */
	uint32 undecided;
	uint32 taken;
	double weight;
} Subproblem;

typedef struct Bound
{
	double value;
	double reduced_cost[MR_FEW_SETS];
} Bound;

static void
offer_cover(Search *search, uint32 sets, double weight)
{
	if (weight >= search->best_weight)
		return;
	search->best_weight = weight;
	search->best = sets;
}

/* Infinite if some class has no set left. */
static void
ascend(const Search *search, Subproblem node, Bound *bound)
{
	uint32 paid_for = 0;

	bound->value = node.weight;
	memcpy(bound->reduced_cost, search->weight, search->set_count * sizeof(double));
	for (uint32 i = 0; i < node.open && bound->value < search->best_weight; i++)
	{
		uint32 sets = (uint32) search->classes->sets[i] & node.undecided;
		double price = INFINITY;

		if (sets & paid_for)
			continue;
		mr_foreach_set(set, sets) price = Min(price, bound->reduced_cost[set]);
		mr_foreach_set(set, sets)
		{
			bound->reduced_cost[set] -= price;
			paid_for |= (uint32) (bound->reduced_cost[set] == 0) << set;
		}
		bound->value += price;
	}
}

/* Also leaves out of the undecided sets those that would cover nothing. */
static uint32
sets_of_scarcest_class(const Search *search, Subproblem *node)
{
	uint64 scarcest = PG_UINT64_MAX;
	uint32 useful = 0;

	for (uint32 i = 0; i < node->open; i++)
	{
		uint32 sets = (uint32) search->classes->sets[i] & node->undecided;
		uint64 key = (uint64) mr_count_sets(sets) << 32 | sets;

		scarcest = Min(scarcest, key);
		useful |= sets;
	}
	node->undecided = useful;
	return (uint32) scarcest;
}

static void
finish_by_table(Search *search, Subproblem node)
{
	MrChoiceTable table = mr_tabulate(search->classes, 0, node.open, node.undecided);
	MrWeightTable weights;

	mr_tabulate_weights(search->weight, node.undecided, &weights);
	for (uint32 entry = 0; entry < table.size; entry++)
	{
		double weight = node.weight + mr_table_weight(&weights, entry);

		if (weight < search->best_weight && table.uncovered[entry] == 0)
			offer_cover(search, node.taken | mr_table_choice(node.undecided, entry), weight);
	}
	search->steps.left -= (int64) table.size * MR_TABLE_SETS;
}

static uint32
cheapest_of(uint32 sets, const Bound *bound)
{
	uint32 cheapest = pg_rightmost_one_pos32(sets);

	mr_foreach_set(set, sets) cheapest =
		bound->reduced_cost[set] < bound->reduced_cost[cheapest] ? set : cheapest;
	return cheapest;
}

static void
branch(Search *search, Subproblem node)
{
	Bound bound;
	uint32 options;

	if (node.open == 0)
		offer_cover(search, node.taken, node.weight);
	if (node.open == 0 || !mr_spend(&search->steps, 8 * ((int64) node.open + MR_FEW_SETS)))
		return;
	ascend(search, node, &bound);
	if (bound.value >= search->best_weight)
		return;
	mr_foreach_set(set, node.undecided) node.undecided ^=
		(uint32) (bound.value + bound.reduced_cost[set] >= search->best_weight) << set;
	options = sets_of_scarcest_class(search, &node);
	while (options != 0 && !mr_is_worth_tabulating(node.open, node.undecided))
	{
		uint32 set = cheapest_of(options, &bound);

		if (bound.value + bound.reduced_cost[set] >= search->best_weight)
			return;
		options ^= mr_only_set(set);
		node.undecided ^= mr_only_set(set);
		branch(search, (Subproblem){mr_keep_uncovered(search->classes, node.open, mr_only_set(set)),
									node.undecided, node.taken | mr_only_set(set),
									node.weight + search->weight[set]});
	}
	if (options != 0)
		finish_by_table(search, node);
}

static uint32
heaviest_of(const Search *search, uint32 sets)
{
	uint32 heaviest = pg_rightmost_one_pos32(sets);

	mr_foreach_set(set, sets) heaviest =
		search->weight[set] > search->weight[heaviest] ? set : heaviest;
	return heaviest;
}

/* Only a set that is all but free can be redundant in a lightest cover. */
static uint32
without_redundant_sets(const Search *search, uint32 cover)
{
	for (;;)
	{
		uint32 needed = 0;

		for (uint32 i = 0; i < search->classes->count; i++)
		{
			uint32 sets = (uint32) search->classes->sets[i] & cover;

			needed |= (sets & (sets - 1)) == 0 ? sets : 0;
		}
		if (needed == cover)
			return cover;
		cover ^= mr_only_set(heaviest_of(search, cover & ~needed));
	}
}

/* A far heavier set hides the differences among the rest, so those are solved again without it. */
bool
mr_find_least_cover(MrClasses *classes, const double *weight, uint32 set_count, MrSteps steps,
					uint32 *cover)
{
	Search search = {classes, weight, set_count, steps};
	Subproblem root = {classes->count, mr_only_set(set_count) - 1};
	double lightest = INFINITY;

	for (uint32 set = 0; set < set_count; set++)
		lightest = weight[set] > 0 ? Min(lightest, weight[set]) : lightest;
	for (;;)
	{
		uint32 heaviest;

		search.best_weight = INFINITY;
		branch(&search, root);
		if (search.steps.left <= 0)
			return false;
		if (search.best == root.taken)
			break;
		heaviest = heaviest_of(&search, search.best & ~root.taken);
		if (weight[heaviest] < lightest * FAR_HEAVIER)
			break;
		root.taken |= mr_only_set(heaviest);
		root.open = mr_keep_uncovered(classes, root.open, root.taken);
	}
	*cover = without_redundant_sets(&search, search.best);
	return true;
}
