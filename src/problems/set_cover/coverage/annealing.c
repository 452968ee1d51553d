/*
 * annealing.c
 *	  Local search for coverage under a budget, by threshold accepting (Dueck and Scheuer).
 *
 * A move adds a set for an open element, and drops the least missed sets until the budget
 * holds again.  It is undone if it loses more than a threshold, which falls to 0 in each cycle.
 */
#include "postgres.h"

#include "problems/set_cover/coverage/annealing.h"
#include "problems/set_cover/search/choice.h"

/* All values together are this many units, and so is the budget.  Whole units make sums exact. */
#define VALUE_UNITS 0x1p61
#define COST_UNITS 0x1p52

/* A move that would drop more sets than this is given up. */
#define MAX_DROPS 64

/* A move is credited with this share of what the budget that it frees was covering. */
#define FREED_BUDGET_CREDIT 0.9

/* One choice of a set in so many is at random.  Fewer converge faster, but get stuck. */
#define RANDOM_CHOICE_ODDS 8

/* A set that has moved is not offered for up to this many moves. */
#define MAX_TENURE 8

/* What a move may lose at the start of each cycle, as a multiple of what its new set gains. */
static const double first_thresholds[] = {0, 0.05, 1.2, 0.3, 0.6, 0.15, 2.4, 0.8};

typedef struct Annealing
{
	const MrCoverageKernel *problem;
	MrChoice choice;
	MrRandom *random;
	MrSum spent;
	int64 covered;
	int64 best;
	int64 enough;
} Annealing;

static void
add(Annealing *state, uint32 set)
{
	state->covered += state->choice.sets[set].score;
	mr_sum_add(&state->spent, state->choice.kernel->cost[set]);
	mr_choice_add(&state->choice, set);
}

static void
drop(Annealing *state, uint32 set)
{
	state->covered -= state->choice.sets[set].score;
	mr_sum_add(&state->spent, -state->choice.kernel->cost[set]);
	mr_choice_drop(&state->choice, set);
}

static bool
can_afford(const Annealing *state, double weight)
{
	return mr_is_affordable(state->spent, weight, state->problem->budget);
}

static bool
is_time_for_chance(const Annealing *state)
{
	return mr_random_below(state->random, RANDOM_CHOICE_ODDS) == 0;
}

static uint32
set_to_add(Annealing *state)
{
	MrChoice *choice = &state->choice;
	uint32 element = choice->open[mr_random_below(state->random, choice->open_count)];
	uint32 set = MR_NONE;

	if (!is_time_for_chance(state))
		set = mr_best_set_for(choice, element, 1 + mr_random_below(state->random, MAX_TENURE));
	return set != MR_NONE ? set
						  : mr_random_neighbor(&choice->kernel->elements, element, state->random);
}

static uint32
set_to_drop(const Annealing *state, uint32 spared)
{
	const MrHeap *chosen = &state->choice.chosen;
	uint32 set = chosen->item[mr_random_below(state->random, chosen->count)];

	return set != spared && is_time_for_chance(state) ? set
													  : mr_least_missed(&state->choice, spared);
}

/* What a unit of the budget covers in the least missed set. */
static double
marginal_ratio(const MrChoice *choice)
{
	const MrChoiceSet *set = &choice->sets[choice->chosen.item[0]];

	return (double) set->score * set->cheapness;
}

static void
try_move(Annealing *state, double threshold)
{
	MrChoice *choice = &state->choice;
	uint32 added = set_to_add(state);
	double allowed_loss = threshold * (double) choice->sets[added].score;
	int64 covered = state->covered;
	int64 cost = choice->cost;
	uint32 dropped[MAX_DROPS];
	int count = 0;

	add(state, added);
	if (can_afford(state, 0))
		return;
	allowed_loss *= mr_random_fraction(state->random);
	for (; !can_afford(state, 0) && count < MAX_DROPS && choice->chosen.count > 1; count++)
	{
		dropped[count] = set_to_drop(state, added);
		drop(state, dropped[count]);
	}
	allowed_loss += FREED_BUDGET_CREDIT * marginal_ratio(choice) * (double) (cost - choice->cost);
	if (can_afford(state, 0) &&
		(state->covered > state->best || (double) (covered - state->covered) <= allowed_loss))
		return;
	while (count > 0)
		add(state, dropped[--count]);
	drop(state, added);
}

static void
save_if_best(Annealing *state)
{
	if (state->covered <= state->best)
		return;
	state->best = state->covered;
	mr_choice_save(&state->choice);
}

/* Adding the weights afresh ends any drift in their sum. */
static void
return_to_best(Annealing *state)
{
	const MrHeap *chosen = &state->choice.chosen;

	mr_choice_restore(&state->choice);
	state->covered = state->best;
	state->spent = state->problem->spent;
	for (uint32 place = 0; place < chosen->count; place++)
		mr_sum_add(&state->spent, state->choice.kernel->cost[chosen->item[place]]);
}

static void
run_cycle(Annealing *state, double first_threshold, int64 steps)
{
	MrChoice *choice = &state->choice;

	for (choice->steps.left = steps;
		 choice->steps.left > 0 && choice->open_count > 0 && state->best < state->enough;
		 choice->move++)
	{
		try_move(state, first_threshold * (double) choice->steps.left / (double) steps);
		save_if_best(state);
	}
	return_to_best(state);
}

static void
spend_what_is_left(Annealing *state)
{
	const MrCoverKernel *kernel = state->choice.kernel;

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (!kernel->chosen[set] && state->choice.sets[set].score > 0 &&
			can_afford(state, kernel->cost[set]))
			add(state, set);
	}
	save_if_best(state);
}

static void
begin(Annealing *state, double enough)
{
	const MrCoverageKernel *problem = state->problem;
	const MrCoverKernel *kernel = problem->kernel;
	MrChoice *choice = &state->choice;
	double total = 0;
	double unit;

	for (uint32 element = 0; element < kernel->element_count; element++)
		total += problem->value[element];
	unit = ldexp(1, ilogb(total) + 1) / VALUE_UNITS;
	for (uint32 element = 0; element < kernel->element_count; element++)
		choice->elements[element].urgency = Max((int64) (problem->value[element] / unit), 1);
	for (uint32 set = 0; set < kernel->set_count; set++)
		choice->set_cost[set] =
			kernel->cost[set] > 0 ? (int64) (kernel->cost[set] / problem->budget * COST_UNITS) : 0;
	mr_choice_begin(choice);
	for (uint32 element = 0; element < kernel->element_count; element++)
		state->best += choice->elements[element].covering ? choice->elements[element].urgency : 0;
	state->enough = (int64) (Min(enough, total) / unit);
	return_to_best(state);
}

void
mr_anneal_coverage(const MrCoverageKernel *problem, double enough, MrSteps steps, MrRandom *random)
{
	Annealing state = {.problem = problem, .random = random};

	if (!mr_has_room_for(problem->kernel, MR_CHOICE_SET_BYTES, MR_CHOICE_ELEMENT_BYTES))
		return;
	state.choice = mr_choice_create(problem->kernel, steps);
	begin(&state, enough);
	for (uint32 cycle = 0; cycle < lengthof(first_thresholds); cycle++)
		run_cycle(&state, first_thresholds[cycle], steps.left / (int64) lengthof(first_thresholds));
	spend_what_is_left(&state);
	mr_choice_free(&state.choice);
}
