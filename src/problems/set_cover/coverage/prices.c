/*
 * prices.c
 *	  Dual prices for the elements of a coverage problem (after Galvao and ReVelle).
 *
 * Split each element's value into a price y and the rest.  No choice covers more than all
 * the rests and the prices in its sets, their loads; and a fractional knapsack limits
 * those.  The prices descend that bound along an average of its past subgradients.
 */
#include "postgres.h"

#include <float.h>

#include "core/sort.h"
#include "engine/summaries/rows.h"
#include "problems/set_cover/coverage/prices.h"

/* The stride shrinks after this many failures.  More find a lower bound, more slowly. */
#define PATIENCE 10
#define FIRST_STRIDE 0.2
#define SMALLEST_STRIDE 1e-3
#define LARGEST_STRIDE 2
#define STRIDE_GROWTH 1.1
#define STRIDE_DECAY 0.66

/* A step aims to gain at least this share of the bound, so that it never stalls. */
#define MIN_AIM 0.01

/* What one subgradient counts in the average.  Less is steadier, but slower to turn. */
#define TURN 0.1f

/* A knapsack first tries the sets within a quarter or so of the last one's worst ratio. */
#define KEY_MARGIN (UINT64CONST(1) << (MR_FRACTION_BITS - 2))

#define SET_STEPS 12
#define ELEMENT_STEPS 12

/* Each of the knapsack's two arrays has a spare copy while it is sorted. */
#define SET_BYTES (sizeof(double) + 4 * sizeof(uint64))
#define ELEMENT_BYTES (sizeof(double) + sizeof(float))

typedef struct Knapsack
{
	MrBudget *budget;
	const double *load;
	const double *weight;
	uint32 set_count;
	double room;

	uint64 *key;
	uint64 *set; /* best first */
	uint32 bought;
	double last_share; /* how much of the last of those is bought */
	uint64 worst_key;
	double total;
} Knapsack;

typedef struct Descent
{
	const MrCoverageKernel *problem;
	Knapsack knapsack;
	double *load;
	double *trial;
	float *direction; /* about 1 less how often the element is bought */
} Descent;

static Knapsack
create_knapsack(MrBudget *budget, const double *load, const double *weight, uint32 set_count,
				double room)
{
	return (Knapsack){budget,
					  load,
					  weight,
					  set_count,
					  room,
					  mr_array(budget, uint64, set_count),
					  mr_array(budget, uint64, set_count)};
}

static void
free_knapsack(Knapsack *knapsack)
{
	mr_free(knapsack->key);
	mr_free(knapsack->set);
}

/* Returns whether the sets whose ratio keys are above "threshold" were enough to fill it. */
static bool
fill_from(Knapsack *knapsack, uint64 threshold)
{
	double room = knapsack->room;
	uint32 count = 0;

	for (uint32 set = 0; set < knapsack->set_count; set++)
	{
		uint64 key = mr_ratio_key(knapsack->load[set], knapsack->weight[set]);

		knapsack->key[count] = ~key;
		knapsack->set[count] = set;
		count += key > threshold && knapsack->weight[set] <= knapsack->room;
	}
	mr_sort(knapsack->budget, knapsack->key, knapsack->set, count);
	knapsack->total = 0;
	for (knapsack->bought = 0; knapsack->bought < count && room >= 0; knapsack->bought++)
	{
		uint64 set = knapsack->set[knapsack->bought];

		knapsack->last_share = knapsack->weight[set] <= room ? 1 : room / knapsack->weight[set];
		knapsack->total += knapsack->last_share * knapsack->load[set];
		knapsack->worst_key = ~knapsack->key[knapsack->bought];
		room -= knapsack->weight[set];
	}
	return room < 0;
}

static void
fill(Knapsack *knapsack)
{
	if (knapsack->worst_key <= KEY_MARGIN || !fill_from(knapsack, knapsack->worst_key - KEY_MARGIN))
		(void) fill_from(knapsack, 0);
}

double
mr_most_load(MrBudget *budget, const double *load, const double *weight, uint32 set_count,
			 double room)
{
	Knapsack knapsack = create_knapsack(budget, load, weight, set_count, room);

	fill(&knapsack);
	free_knapsack(&knapsack);
	return knapsack.total;
}

/* Returns the bound at the trial prices. */
static double
evaluate(Descent *descent)
{
	const MrCoverKernel *kernel = descent->problem->kernel;
	double rest = 0;

	for (uint32 element = 0; element < kernel->element_count; element++)
		rest += descent->problem->value[element] - descent->trial[element];
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		CHECK_FOR_INTERRUPTS();
		descent->load[set] = mr_load(kernel, descent->trial, set);
	}
	fill(&descent->knapsack);
	return rest + descent->knapsack.total;
}

static void
turn(const Descent *descent, float share, bool *is_promising)
{
	const MrCoverKernel *kernel = descent->problem->kernel;
	const Knapsack *knapsack = &descent->knapsack;

	for (uint32 element = 0; element < kernel->element_count; element++)
		descent->direction[element] += share * (1 - descent->direction[element]);
	for (uint32 i = 0; i < knapsack->bought; i++)
	{
		float bought = share * (i + 1 < knapsack->bought ? 1 : (float) knapsack->last_share);

		CHECK_FOR_INTERRUPTS();
		is_promising[knapsack->set[i]] = true;
		mr_foreach_arc (arc, &kernel->sets, knapsack->set[i])
			descent->direction[kernel->sets.neighbor[arc]] -= bought;
	}
}

/* Each price moves at the scale of its value. */
static void
take_step(const Descent *descent, double aim)
{
	const MrCoverKernel *kernel = descent->problem->kernel;
	const double *value = descent->problem->value;
	double length = aim;

	for (uint32 element = 0; element < kernel->element_count; element++)
	{
		double direction = descent->direction[element];
		bool can_move =
			direction > 0 ? kernel->price[element] < value[element] : kernel->price[element] > 0;

		length += can_move * value[element] * direction * direction;
	}
	length = aim / length;
	for (uint32 element = 0; element < kernel->element_count; element++)
	{
		double price =
			kernel->price[element] + length * descent->direction[element] * value[element];

		descent->trial[element] = Min(Max(price, 0), value[element]);
	}
}

static double
descend(Descent *descent, double covered, MrSteps steps, bool *is_promising)
{
	const MrCoverKernel *kernel = descent->problem->kernel;
	int64 work = mr_membership_count(kernel) + SET_STEPS * (int64) kernel->set_count +
				 ELEMENT_STEPS * (int64) kernel->element_count;
	double stride = FIRST_STRIDE;
	double best;
	int failures = 0;

	memcpy(descent->trial, kernel->price, kernel->element_count * sizeof(double));
	best = evaluate(descent);
	turn(descent, 1, is_promising);
	while (stride > SMALLEST_STRIDE && best > covered && mr_spend(&steps, work))
	{
		double bound;

		take_step(descent, stride * Max(best - covered, MIN_AIM * best));
		bound = evaluate(descent);
		turn(descent, TURN, is_promising);
		if (bound < best)
		{
			best = bound;
			memcpy(kernel->price, descent->trial, kernel->element_count * sizeof(double));
			stride = Min(stride * STRIDE_GROWTH, LARGEST_STRIDE);
			failures = 0;
		}
		else if (++failures % PATIENCE == 0)
			stride *= STRIDE_DECAY;
	}
	return best;
}

double
mr_price_coverage(const MrCoverageKernel *problem, double covered, MrSteps steps,
				  bool *is_promising)
{
	const MrCoverKernel *kernel = problem->kernel;
	double room = problem->budget * (1 + 2 * DBL_EPSILON) - mr_sum_value(problem->spent);
	Descent descent = {problem};
	double bound;

	if (!mr_has_room_for(kernel, SET_BYTES, ELEMENT_BYTES))
		return INFINITY;
	descent.load = mr_array(kernel->budget, double, kernel->set_count);
	descent.trial = mr_array(kernel->budget, double, kernel->element_count);
	descent.direction = mr_array0(kernel->budget, float, kernel->element_count);
	descent.knapsack =
		create_knapsack(kernel->budget, descent.load, kernel->cost, kernel->set_count, room);
	bound = descend(&descent, covered, steps, is_promising);
	free_knapsack(&descent.knapsack);
	mr_free(descent.direction);
	mr_free(descent.trial);
	mr_free(descent.load);
	return bound;
}
