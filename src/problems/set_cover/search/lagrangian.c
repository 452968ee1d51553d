/*
 * lagrangian.c
 *	  Dual prices for the elements of a set cover.
 *
 * Any prices y >= 0 prove the bound  sum of y - sum over sets of max(0, y(set) - cost).
 * The volume algorithm (Barahona and Anbil) climbs it along an average of past
 * subgradients, which zigzags far less than the last one alone.  As in Caprara,
 * Fischetti and Toth, it looks only at the sets of least reduced cost, chosen afresh
 * every so often.
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/set_cover/search/lagrangian.h"

/* The stride shrinks after this many failures.  More find a higher bound, more slowly. */
#define PATIENCE 15
#define FIRST_STRIDE 0.2
#define SMALLEST_STRIDE 1e-4
#define LARGEST_STRIDE 2
#define STRIDE_GROWTH 1.2
#define STRIDE_DECAY 0.66

/* A step aims to gain at least this share of the cover's cost, so that it never stalls. */
#define MIN_AIM 0.02

/* The most that one subgradient counts in the average.  Less is steadier, but slower to turn. */
#define MAX_TURN 0.2

/* More active sets an element mean fewer surprises among the others, but slower steps. */
#define ACTIVE_SETS_PER_ELEMENT 5
#define MAX_QUOTA 24

/* A set with this much usage stays active, whatever its reduced cost. */
#define LASTING_USAGE 0.002

/* Iterations between two choices of the active sets. */
#define ITERATIONS_PER_CHOICE 30

#define SET_BYTES (sizeof(uint32) + sizeof(double) + sizeof(float) + sizeof(bool))
#define ELEMENT_BYTES (sizeof(uint32) + 3 * sizeof(double) + sizeof(float) + sizeof(int32))

bool
mr_ascent_fits(const MrCoverKernel *kernel)
{
	return mr_has_room_for(kernel, SET_BYTES + 2 * (sizeof(uint64) + sizeof(bool)),
						   ELEMENT_BYTES + sizeof(double) + sizeof(uint32));
}

static void
find_cheapest_shares(const MrCoverKernel *kernel, double *share)
{
	for (uint32 element = 0; element < kernel->element_count; element++)
		share[element] = INFINITY;
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		double own = kernel->cost[set] / mr_degree(&kernel->sets, set);

		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, &kernel->sets, set)
			share[kernel->sets.neighbor[arc]] = Min(share[kernel->sets.neighbor[arc]], own);
	}
}

void
mr_start_prices(MrCoverKernel *kernel)
{
	find_cheapest_shares(kernel, kernel->price);
}

/* Each price moves at its own scale, so that cheap elements are priced as well as dear ones. */
MrAscent
mr_ascent_create(const MrCoverKernel *kernel)
{
	MrBudget *budget = kernel->budget;
	MrAscent ascent = {.kernel = kernel,
					   .open = mr_array(budget, uint32, kernel->element_count),
					   .active = mr_array(budget, uint32, kernel->set_count),
					   .price = mr_array(budget, double, kernel->element_count),
					   .trial = mr_array(budget, double, kernel->element_count),
					   .scale = mr_array(budget, double, kernel->element_count),
					   .direction = mr_array(budget, float, kernel->element_count),
					   .slope = mr_array0(budget, int32, kernel->element_count),
					   .reduced_cost = mr_array(budget, double, kernel->set_count),
					   .usage = mr_array(budget, float, kernel->set_count),
					   .is_active = mr_array(budget, bool, kernel->set_count)};

	find_cheapest_shares(kernel, ascent.scale);
	mr_ascent_restart(&ascent);
	return ascent;
}

void
mr_ascent_free(MrAscent *ascent)
{
	mr_free(ascent->open);
	mr_free(ascent->active);
	mr_free(ascent->price);
	mr_free(ascent->trial);
	mr_free(ascent->scale);
	mr_free(ascent->direction);
	mr_free(ascent->slope);
	mr_free(ascent->reduced_cost);
	mr_free(ascent->usage);
	mr_free(ascent->is_active);
}

void
mr_ascent_restart(MrAscent *ascent)
{
	const MrCoverKernel *kernel = ascent->kernel;

	ascent->stride = FIRST_STRIDE;
	ascent->open_count = kernel->element_count;
	for (uint32 element = 0; element < kernel->element_count; element++)
	{
		ascent->open[element] = element;
		ascent->price[element] = kernel->price[element];
		ascent->direction[element] = 1;
	}
	memset(ascent->usage, 0, kernel->set_count * sizeof(float));
}

/* Returns the bound that the prices prove. */
static double
compute_reduced_costs(const MrAscent *ascent, MrSteps *steps)
{
	const MrCoverKernel *kernel = ascent->kernel;
	double bound = 0;

	memcpy(ascent->reduced_cost, kernel->cost, kernel->set_count * sizeof(double));
	for (uint32 i = 0; i < ascent->open_count; i++)
	{
		double price = ascent->price[ascent->open[i]];

		bound += price;
		mr_foreach_arc (arc, &kernel->elements, ascent->open[i])
			ascent->reduced_cost[kernel->elements.neighbor[arc]] -= price;
		(void) mr_spend(steps, 8 + 2 * (int64) mr_degree(&kernel->elements, ascent->open[i]));
	}
	for (uint32 set = 0; set < kernel->set_count; set++)
		bound += Min(ascent->reduced_cost[set], 0);
	steps->left -= 4 * (int64) kernel->set_count;
	return bound;
}

/* It starts at a place of the element's own, so that ties do not favour the same sets for all. */
static void
activate_cheapest_of(const MrAscent *ascent, uint32 element, uint32 quota)
{
	const uint32 *sets =
		ascent->kernel->elements.neighbor + ascent->kernel->elements.first[element];
	uint32 degree = mr_degree(&ascent->kernel->elements, element);
	uint32 at = mr_scale(mr_mix(element), degree);
	uint32 cheapest[MAX_QUOTA];
	uint32 count = 0;
	double threshold = INFINITY;

	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < degree; i++, at = at + 1 < degree ? at + 1 : 0)
	{
		double reduced_cost = ascent->reduced_cost[sets[at]];
		uint32 place;

		if (reduced_cost >= threshold)
			continue;
		count += count < quota;
		for (place = count - 1;
			 place > 0 && ascent->reduced_cost[cheapest[place - 1]] > reduced_cost; place--)
			cheapest[place] = cheapest[place - 1];
		cheapest[place] = sets[at];
		if (count == quota)
			threshold = ascent->reduced_cost[cheapest[count - 1]];
	}
	for (uint32 i = 0; i < count; i++)
		ascent->is_active[cheapest[i]] = true;
}

/* In order of size, which lets the processor predict where each set's loop ends. */
static void
list_active_sets(MrAscent *ascent)
{
	const MrCoverKernel *kernel = ascent->kernel;
	uint64 *order = mr_array(kernel->budget, uint64, kernel->set_count);

	ascent->active_count = 0;
	ascent->active_size = 0;
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (ascent->is_active[set])
			order[ascent->active_count++] = mr_sort_key(mr_degree(&kernel->sets, set), set);
		else
			ascent->usage[set] = 0;
	}
	mr_sort(kernel->budget, order, NULL, ascent->active_count);
	for (uint32 i = 0; i < ascent->active_count; i++)
	{
		ascent->active[i] = (uint32) order[i];
		ascent->active_size += mr_degree(&kernel->sets, ascent->active[i]);
	}
	mr_free(order);
}

double
mr_activate_sets(MrAscent *ascent, uint32 quota, MrSteps *steps)
{
	double bound = compute_reduced_costs(ascent, steps);

	for (uint32 set = 0; set < ascent->kernel->set_count; set++)
		ascent->is_active[set] = ascent->usage[set] > LASTING_USAGE;
	for (uint32 i = 0; i < ascent->open_count; i++)
		activate_cheapest_of(ascent, ascent->open[i], Min(quota, MAX_QUOTA));
	list_active_sets(ascent);
	steps->left -= 32 * (int64) quota * ascent->open_count;
	return bound;
}

/* Returns the bound at the trial prices.  Leaves is_active[] at the sets that they overpay. */
static double
evaluate(const MrAscent *ascent)
{
	const MrCoverKernel *kernel = ascent->kernel;
	double bound = 0;

	for (uint32 i = 0; i < ascent->open_count; i++)
	{
		bound += ascent->trial[ascent->open[i]];
		ascent->slope[ascent->open[i]] = 1;
	}
	for (uint32 i = 0; i < ascent->active_count; i++)
	{
		uint32 set = ascent->active[i];
		double reduced_cost = kernel->cost[set] - mr_load(kernel, ascent->trial, set);

		ascent->is_active[set] = reduced_cost < 0;
		if (reduced_cost >= 0)
			continue;
		CHECK_FOR_INTERRUPTS();
		bound += reduced_cost;
		mr_foreach_arc (arc, &kernel->sets, set)
			ascent->slope[kernel->sets.neighbor[arc]]--;
	}
	return bound;
}

static void
take_step(const MrAscent *ascent, double aim)
{
	double length = aim * 1e-6;

	for (uint32 i = 0; i < ascent->open_count; i++)
	{
		uint32 element = ascent->open[i];
		double direction = ascent->direction[element];

		length += ((ascent->price[element] > 0) | (direction > 0)) * ascent->scale[element] *
				  direction * direction;
	}
	length = aim / length;
	for (uint32 i = 0; i < ascent->open_count; i++)
	{
		uint32 element = ascent->open[i];

		ascent->trial[element] = Max(ascent->price[element] + length * ascent->scale[element] *
																  ascent->direction[element],
									 0);
	}
}

/* Mixes in as much of the new slope as shortens the direction.  Returns whether they agreed. */
static bool
turn(const MrAscent *ascent)
{
	double old_old = 0;
	double old_new = 0;
	double new_new = 0;
	float share;

	for (uint32 i = 0; i < ascent->open_count; i++)
	{
		double direction = ascent->direction[ascent->open[i]];
		double slope = ascent->slope[ascent->open[i]];

		old_old += direction * direction;
		old_new += direction * slope;
		new_new += slope * slope;
	}
	share =
		(float) Max(Min((old_old - old_new) / Max(old_old - 2 * old_new + new_new, 1e-9), MAX_TURN),
					MAX_TURN / 10);
	for (uint32 i = 0; i < ascent->open_count; i++)
	{
		float *direction = &ascent->direction[ascent->open[i]];

		*direction += share * ((float) ascent->slope[ascent->open[i]] - *direction);
	}
	for (uint32 i = 0; i < ascent->active_count; i++)
	{
		float *usage = &ascent->usage[ascent->active[i]];

		*usage += share * ((float) ascent->is_active[ascent->active[i]] - *usage);
	}
	return old_new >= 0;
}

void
mr_climb(MrAscent *ascent, int iterations, double upper, MrSteps *steps)
{
	int64 work = ascent->active_size / 2 + 6 * (int64) (ascent->active_count + ascent->open_count);
	int failures = 0;

	upper *= 1 + MIN_AIM;
	memcpy(ascent->trial, ascent->price, ascent->kernel->element_count * sizeof(double));
	ascent->bound = evaluate(ascent);
	for (int i = 0; i < iterations && ascent->bound < upper; i++)
	{
		double bound;
		bool agreed;

		(void) mr_spend(steps, work);
		take_step(ascent, ascent->stride * Max(upper - ascent->bound, MIN_AIM * upper));
		bound = evaluate(ascent);
		agreed = turn(ascent);
		if (bound > ascent->bound)
		{
			ascent->bound = bound;
			for (uint32 k = 0; k < ascent->open_count; k++)
				ascent->price[ascent->open[k]] = ascent->trial[ascent->open[k]];
			ascent->stride = Min(ascent->stride * (agreed ? STRIDE_GROWTH : 1), LARGEST_STRIDE);
			failures = 0;
		}
		else if (++failures % PATIENCE == 0)
			ascent->stride = Max(ascent->stride * STRIDE_DECAY, SMALLEST_STRIDE);
	}
}

/*
 * Lowers the prices in each overpaid set by its excess, which the bound was losing
 * anyway, and then raises each price as far as its sets allow.  Returns their sum.
 */
static double
make_feasible(const MrCoverKernel *kernel, double *price, double *reduced_cost)
{
	MrSum total = {0};

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		double load = mr_load(kernel, price, set);

		CHECK_FOR_INTERRUPTS();
		if (load <= kernel->cost[set])
			continue;
		mr_foreach_arc (arc, &kernel->sets, set)
			price[kernel->sets.neighbor[arc]] =
				price[kernel->sets.neighbor[arc]] / load * kernel->cost[set];
	}
	for (uint32 set = 0; set < kernel->set_count; set++)
		reduced_cost[set] = kernel->cost[set] - mr_load(kernel, price, set);
	for (uint32 element = 0; element < kernel->element_count; element++)
	{
		double rise = INFINITY;

		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, &kernel->elements, element)
			rise = Min(rise, reduced_cost[kernel->elements.neighbor[arc]]);
		if (rise > 0)
		{
			price[element] += rise;
			mr_foreach_arc (arc, &kernel->elements, element)
				reduced_cost[kernel->elements.neighbor[arc]] -= rise;
		}
		mr_sum_add(&total, price[element]);
	}
	return mr_sum_value(total);
}

double
mr_improve_prices(MrCoverKernel *kernel, MrAscent *ascent, MrSteps *steps)
{
	double upper = mr_cover_cost(kernel);
	double best = -INFINITY;

	mr_ascent_restart(ascent);
	for (;;)
	{
		double bound = mr_activate_sets(ascent, ACTIVE_SETS_PER_ELEMENT, steps);

		if (bound > best)
		{
			best = bound;
			memcpy(kernel->price, ascent->price, kernel->element_count * sizeof(double));
		}
		if (steps->left <= 0 || ascent->stride <= SMALLEST_STRIDE ||
			best >= upper * (1 - MR_BOUND_ROUNDING))
			break;
		mr_climb(ascent, ITERATIONS_PER_CHOICE, upper, steps);
	}
	return make_feasible(kernel, kernel->price, ascent->reduced_cost);
}
