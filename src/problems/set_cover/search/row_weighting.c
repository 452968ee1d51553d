/*
 * row_weighting.c
 *	  Local search for set cover (after Gao, Yao, Weise and Li).
 *
 * The choice is always kept cheaper than the best cover.  Each move covers one
 * open element and drops the sets that are least missed, and elements that stay
 * open grow more urgent, until a cheaper cover turns up.
 */
#include "postgres.h"

#include "problems/set_cover/search/choice.h"
#include "problems/set_cover/search/row_weighting.h"

/* The first cover costs this many units.  Whole units make sums exact. */
#define COST_UNITS 0x1p52

/* The average urgency at the start.  More trusts the prices for longer. */
#define FIRST_URGENCY 100

/* A dropped set rests for up to this many moves. */
#define MAX_TENURE 3

static void
begin(MrChoice *choice, double cost, double urgency)
{
	const MrCoverKernel *kernel = choice->kernel;

	/* A set that costs more than the whole cover is as useless at twice that. */
	for (uint32 set = 0; set < kernel->set_count; set++)
		choice->set_cost[set] = (int64) (Min(kernel->cost[set] / cost, 2) * COST_UNITS);
	for (uint32 element = 0; element < kernel->element_count; element++)
		choice->elements[element].urgency =
			1 + (int64) (kernel->price[element] / cost * kernel->element_count * urgency);
	mr_choice_begin(choice);
}

static uint32
cover_an_element(MrChoice *choice, MrRandom *random)
{
	const MrGraph *elements = &choice->kernel->elements;
	uint32 element = choice->open[mr_random_below(random, choice->open_count)];
	uint32 set = mr_best_set_for(choice, element, 1 + mr_random_below(random, MAX_TENURE));

	if (set == MR_NONE)
		set = mr_random_neighbor(elements, element, random);
	mr_choice_add(choice, set);
	return set;
}

/* Urging every open element would make a search of many sets open ever more of them. */
static void
urge_an_element(MrChoice *choice, MrRandom *random)
{
	uint32 element = choice->open[mr_random_below(random, choice->open_count)];

	choice->elements[element].urgency++;
	mr_add_to_scores(choice, element, 1);
}

static void
improve(MrChoice *choice, int64 enough, MrRandom *random)
{
	int64 best = choice->cost;
	uint32 added = MR_NONE;

	for (; choice->steps.left > 0 && choice->move < PG_INT32_MAX; choice->move++)
	{
		/* Each cost was rounded down by under a unit, so a smaller gain may be none. */
		int64 min_gain = choice->kernel->set_count;

		if (choice->open_count == 0)
		{
			best = choice->cost;
			mr_choice_save(choice);
		}
		if (best - min_gain <= enough)
			return;
		if (choice->open_count > 0)
			added = cover_an_element(choice, random);
		while (choice->cost > best - min_gain)
			mr_choice_drop(choice, mr_least_missed(choice, added));
		if (choice->open_count > 0)
			urge_an_element(choice, random);
	}
}

void
mr_cover_by_row_weighting(MrCoverKernel *kernel, double enough, bool trusts_prices, MrSteps steps,
						  MrRandom *random)
{
	double cost = mr_cover_cost(kernel);
	MrChoice choice;

	if (cost <= enough || !mr_has_room_for(kernel, MR_CHOICE_SET_BYTES, MR_CHOICE_ELEMENT_BYTES))
		return;
	choice = mr_choice_create(kernel, steps);
	begin(&choice, cost, trusts_prices ? FIRST_URGENCY : 0);
	improve(&choice, (int64) (enough / cost * COST_UNITS), random);
	mr_choice_free(&choice);
}
