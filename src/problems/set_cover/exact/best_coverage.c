/*
 * best_coverage.c
 *	  The most valuable choice among a few sets that a budget allows, by branch and bound.
 *
 * A set never adds more later than it would now, so a fractional knapsack of the present
 * gains limits what the undecided sets can add (Nemhauser and Wolsey).  Where that prunes
 * too little, a table of every choice of the last sets takes over.
 */
#include "postgres.h"

#include <float.h>

#include "core/steps.h"
#include "engine/summaries/rows.h"
#include "problems/set_cover/exact/best_coverage.h"
#include "problems/set_cover/weights.h"

/* What a node costs for each class and set, and a table for each entry, in the same unit. */
#define NODE_STEPS 8
#define ENTRY_STEPS 2

/* With fewer undecided sets than this, branching always costs less than a table. */
#define MIN_TABULATED_SETS 6

typedef struct Search
{
	MrClasses *classes;
	const double *weight;
	double budget;
	double loose_budget; /* lets through whatever plain sums may wrongly put over the budget */
	double divisor;		 /* of the values */
	MrSteps steps;
	bool is_on_trial; /* a table takes over if the steps run out */
	double best_value;
	uint32 best;
} Search;

typedef struct Subproblem
{
	uint32 open; /* the first so many classes are uncovered */
	uint32 undecided;
	uint32 taken;
	double weight;
	double value;
} Subproblem;

/* The undecided sets that fit and would add something, best first. */
typedef struct Options
{
	MrCoverageStep option[MR_FEW_SETS];
	uint32 count;
	uint32 sets;
	double reachable; /* by all of them together */
} Options;

static void try_branching(Search *search, Subproblem node);

static bool
is_within_budget(const Search *search, uint32 sets)
{
	MrSum spent = {0};

	mr_foreach_set(set, sets) mr_sum_add(&spent, search->weight[set]);
	return mr_is_affordable(spent, 0, search->budget);
}

static void
offer_choice(Search *search, uint32 sets, double value)
{
	if (value <= search->best_value || !is_within_budget(search, sets))
		return;
	search->best_value = value;
	search->best = sets;
}

static void
list_options(const Search *search, Subproblem node, Options *options)
{
	double gain[MR_FEW_SETS] = {0};
	uint64 key[MR_FEW_SETS];

	options->count = options->sets = 0;
	options->reachable = 0;
	mr_foreach_set(set, node.undecided) node.undecided ^=
		(uint32) (node.weight + search->weight[set] > search->loose_budget) << set;
	for (uint32 i = 0; i < node.open && node.undecided != 0; i++)
	{
		uint32 sets = (uint32) search->classes->sets[i] & node.undecided;

		options->sets |= sets;
		options->reachable += sets != 0 ? search->classes->value[i] : 0;
		mr_foreach_set(set, sets) gain[set] += search->classes->value[i];
	}
	mr_foreach_set(set, options->sets)
	{
		uint32 place = options->count++;

		key[set] = mr_ratio_key(gain[set], search->weight[set]);
		for (; place > 0 && key[options->option[place - 1].set] < key[set]; place--)
			options->option[place] = options->option[place - 1];
		options->option[place] = (MrCoverageStep){set, gain[set]};
	}
}

/* Whether the options from "first" on might make the node the best. */
static bool
is_promising(const Search *search, Subproblem node, const Options *options, uint32 first)
{
	double room = search->loose_budget - node.weight;
	double gain = 0;

	for (uint32 i = first; i < options->count && room >= 0; i++)
	{
		double weight = search->weight[options->option[i].set];

		gain += options->option[i].gain * (weight <= room ? 1 : room / weight);
		room -= weight;
	}
	return mr_tighten_upper_bound(node.value + Min(gain, options->reachable), search->divisor) >
		   search->best_value;
}

static Subproblem
with_set(const Search *search, Subproblem node, MrCoverageStep step)
{
	return (Subproblem){mr_keep_uncovered(search->classes, node.open, mr_only_set(step.set)),
						node.undecided & ~mr_only_set(step.set), node.taken | mr_only_set(step.set),
						node.weight + search->weight[step.set], node.value + step.gain};
}

static bool
may_tabulate(const Search *search, Subproblem node)
{
	int count = mr_count_sets(node.undecided);

	return count <= MR_TABLE_SETS && count >= MIN_TABULATED_SETS && !search->is_on_trial;
}

static void
branch(Search *search, Subproblem node)
{
	Options options;

	offer_choice(search, node.taken, node.value);
	list_options(search, node, &options);
	node.undecided = options.sets;
	for (uint32 i = 0; i < options.count && is_promising(search, node, &options, i); i++)
	{
		if (may_tabulate(search, node))
		{
			try_branching(search, node);
			return;
		}
		if (!mr_spend(&search->steps, NODE_STEPS * ((int64) node.open + options.count)))
			return;
		node.undecided ^= mr_only_set(options.option[i].set);
		branch(search, with_set(search, node, options.option[i]));
	}
}

/* Rounding in the table is a share of what the sets can reach, so other classes stay out of it. */
static void
finish_by_table(Search *search, Subproblem node)
{
	uint32 unreachable = mr_keep_uncovered(search->classes, node.open, node.undecided);
	MrChoiceTable table = mr_tabulate(search->classes, unreachable, node.open, node.undecided);
	double all = node.value + table.uncovered[0];
	MrWeightTable weights;

	mr_tabulate_weights(search->weight, node.undecided, &weights);
	for (uint32 entry = 1; entry < table.size; entry++)
	{
		double value = all - table.uncovered[entry];

		if ((value > search->best_value) &
			(node.weight + mr_table_weight(&weights, entry) <= search->loose_budget))
			offer_choice(search, node.taken | mr_table_choice(node.undecided, entry), value);
	}
}

/* Once a table is possible, branching gets as many steps as the table would take. */
static void
try_branching(Search *search, Subproblem node)
{
	search->is_on_trial = true;
	search->steps.left = ENTRY_STEPS << mr_count_sets(node.undecided);
	if (!mr_is_worth_tabulating(node.open, node.undecided))
		branch(search, node);
	else
		search->steps.left = 0;
	if (search->steps.left <= 0)
		finish_by_table(search, node);
	search->steps.left = PG_INT64_MAX;
	search->is_on_trial = false;
}

/* Takes the best of the undecided sets again and again, while the budget allows. */
static Subproblem
take_greedily(const Search *search, Subproblem node, MrCoverageStep *steps, uint32 *count)
{
	Options options;

	*count = 0;
	for (list_options(search, node, &options); options.count > 0;
		 list_options(search, node, &options))
	{
		MrCoverageStep best = options.option[0];

		node.undecided ^= mr_only_set(best.set);
		if (!is_within_budget(search, node.taken | mr_only_set(best.set)))
			continue;
		node = with_set(search, node, best);
		steps[(*count)++] = best;
	}
	return node;
}

uint32
mr_find_best_coverage(MrClasses *classes, const double *weight, uint32 set_count, double budget,
					  MrCoverageStep steps[MR_FEW_SETS])
{
	Search search = {classes,
					 weight,
					 budget,
					 budget * (1 + MR_FEW_SETS * DBL_EPSILON),
					 mr_common_divisor(classes->value, classes->count),
					 {PG_INT64_MAX}};
	uint32 affordable = 0;
	uint32 free_sets = 0;
	uint32 count;
	Subproblem node;

	for (uint32 set = 0; set < set_count; set++)
	{
		affordable |= (uint32) (weight[set] <= budget) << set;
		free_sets |= (uint32) (weight[set] == 0) << set;
	}
	search.best = free_sets;
	branch(&search, (Subproblem){mr_keep_uncovered(classes, classes->count, free_sets),
								 affordable & ~free_sets, free_sets});

	/* Beside a far greater value, a set that still fits may have seemed to add nothing. */
	node = take_greedily(&search, (Subproblem){classes->count, search.best}, steps, &count);
	node.undecided = affordable & ~search.best;
	node = take_greedily(&search, node, steps, &count);
	(void) take_greedily(&search, (Subproblem){classes->count, node.taken}, steps, &count);
	return count;
}
