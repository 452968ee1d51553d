/*
 * dive.c
 *	  Covers that are built by following the dual prices (after Caprara, Fischetti and Toth).
 *
 * A dive fixes the sets that a fractional cover uses most, prices what they leave
 * open again, and so on until nothing is open.
 */
#include "postgres.h"

#include "core/heap.h"
#include "core/sort.h"
#include "problems/set_cover/search/dive.h"

/* Between two fixings: more iterations make better choices, but fewer dives. */
#define CHOICES_PER_FIXING 2
#define ITERATIONS_PER_CHOICE 40
#define ACTIVE_SETS_PER_ELEMENT 5

/* A fixing upsets the prices, so the stride is at least this afterwards. */
#define STRIDE_AFTER_FIXING 0.05

/* A fixing takes the sets with this much usage, and covers at least this share of what is open. */
#define SURE_USAGE 0.8
#define MIN_FIXED_SHARE 0.05

/* Beyond its first set, it takes none with less usage than this. */
#define MIN_USAGE 0.2

/* Usages within this share of each other come in a random order, so that dives differ. */
#define USAGE_NOISE 0.1

/* A heap key, or 0 for a set that covers nothing new.  It only falls as elements are covered. */
static uint64
appeal_of(const MrCoverKernel *kernel, const double *open_price, uint32 set)
{
	double reduced_cost = kernel->cost[set];
	uint32 open = 0;

	CHECK_FOR_INTERRUPTS();
	mr_foreach_arc (arc, &kernel->sets, set)
	{
		double price = open_price[kernel->sets.neighbor[arc]];

		reduced_cost -= Max(price, 0);
		open += price >= 0;
	}
	if (open == 0)
		return 0;
	return reduced_cost > 0 ? PG_INT64_MAX - mr_double_bits(reduced_cost / open)
							: mr_double_bits(-reduced_cost * open) | UINT64CONST(1) << 63;
}

/* A covered element's price becomes negative. */
static void
cover_greedily(const MrCoverKernel *kernel, double *open_price, bool *chosen)
{
	MrHeap heap = mr_heap_create(kernel->budget, kernel->set_count);
	uint32 open = kernel->element_count;

	for (uint32 set = 0; set < kernel->set_count; set++)
		mr_heap_set(&heap, set, appeal_of(kernel, open_price, set));
	while (open > 0)
	{
		uint32 set = heap.item[0];
		uint64 appeal = appeal_of(kernel, open_price, set);

		if (appeal != heap.key[0])
		{
			mr_heap_set(&heap, set, appeal);
			continue;
		}
		chosen[mr_heap_pop(&heap)] = true;
		mr_foreach_arc (arc, &kernel->sets, set)
		{
			open -= open_price[kernel->sets.neighbor[arc]] >= 0;
			open_price[kernel->sets.neighbor[arc]] = -1;
		}
	}
	mr_heap_free(&heap);
}

void
mr_cover_by_prices(MrCoverKernel *kernel)
{
	double *open_price = mr_array(kernel->budget, double, kernel->element_count);
	bool *chosen = mr_array0(kernel->budget, bool, kernel->set_count);

	memcpy(open_price, kernel->price, kernel->element_count * sizeof(double));
	cover_greedily(kernel, open_price, chosen);
	mr_offer_cover(kernel, chosen);
	mr_free(chosen);
	mr_free(open_price);
}

void
mr_cover_afresh(MrCoverKernel *kernel)
{
	double *open_price = mr_array0(kernel->budget, double, kernel->element_count);

	memset(kernel->chosen, 0, kernel->set_count * sizeof(bool));
	cover_greedily(kernel, open_price, kernel->chosen);
	mr_free(open_price);
}

typedef struct Dive
{
	const MrCoverKernel *kernel;
	MrAscent *ascent;
	bool *fixed;
	uint32 *covered_at; /* by element: the number of the fixing that covered it, or 0 */
	uint32 fixing;
	double cost;
} Dive;

/* Returns how many elements it covers. */
static uint32
fix(Dive *dive, uint32 set)
{
	const MrGraph *sets = &dive->kernel->sets;
	uint32 count = 0;

	CHECK_FOR_INTERRUPTS();
	dive->fixed[set] = true;
	dive->cost += dive->kernel->cost[set];
	dive->ascent->usage[set] = 0;
	mr_foreach_arc (arc, sets, set)
	{
		if (dive->covered_at[sets->neighbor[arc]] != 0)
			continue;
		dive->covered_at[sets->neighbor[arc]] = dive->fixing;
		dive->ascent->price[sets->neighbor[arc]] = 0;
		count++;
	}
	return count;
}

static void
close_covered_elements(Dive *dive)
{
	MrAscent *ascent = dive->ascent;
	uint32 kept = 0;

	for (uint32 i = 0; i < ascent->open_count; i++)
	{
		ascent->open[kept] = ascent->open[i];
		kept += dive->covered_at[ascent->open[i]] == 0;
	}
	ascent->open_count = kept;
	dive->fixing++;
}

/* Whether it covers something, and nothing that this fixing has: its usage would then be stale. */
static bool
is_untouched(const Dive *dive, uint32 set)
{
	const MrGraph *sets = &dive->kernel->sets;
	bool covers = false;

	mr_foreach_arc (arc, sets, set)
	{
		if (dive->covered_at[sets->neighbor[arc]] == dive->fixing)
			return false;
		covers |= dive->covered_at[sets->neighbor[arc]] == 0;
	}
	return covers;
}

static void
fix_most_used_sets(Dive *dive, MrRandom *random)
{
	MrAscent *ascent = dive->ascent;
	uint64 *order = mr_array(dive->kernel->budget, uint64, ascent->active_count);
	uint32 covered = 0;

	for (uint32 i = 0; i < ascent->active_count; i++)
	{
		uint32 set = ascent->active[i];
		double usage = dive->kernel->cost[set] > 0 ? ascent->usage[set] : 1;

		order[i] =
			mr_sort_key(~mr_shorten(usage * (1 + USAGE_NOISE * mr_random_fraction(random))), set);
	}
	mr_sort(dive->kernel->budget, order, NULL, ascent->active_count);
	for (uint32 i = 0; i < ascent->active_count; i++)
	{
		uint32 set = (uint32) order[i];

		if (covered > 0 && ascent->usage[set] < SURE_USAGE && dive->kernel->cost[set] > 0 &&
			(covered >= MIN_FIXED_SHARE * ascent->open_count || ascent->usage[set] < MIN_USAGE))
			break;
		if (is_untouched(dive, set))
			covered += fix(dive, set);
	}
	mr_free(order);
}

/* Returns whether the open elements might yet be covered for less than "upper". */
static bool
price_open_elements(MrAscent *ascent, double upper, MrSteps *steps)
{
	ascent->stride = Max(ascent->stride, STRIDE_AFTER_FIXING);
	for (int i = 0; i < CHOICES_PER_FIXING; i++)
	{
		if (mr_activate_sets(ascent, ACTIVE_SETS_PER_ELEMENT, steps) >= upper)
			return false;
		mr_climb(ascent, ITERATIONS_PER_CHOICE, upper, steps);
	}
	return true;
}

void
mr_dive(MrCoverKernel *kernel, MrAscent *ascent, bool *fixed, double limit, MrRandom *random,
		MrSteps *steps)
{
	Dive dive = {kernel, ascent, fixed, mr_array0(kernel->budget, uint32, kernel->element_count),
				 1};

	mr_ascent_restart(ascent);
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (fixed[set])
			(void) fix(&dive, set);
	}
	close_covered_elements(&dive);
	while (ascent->open_count > 0 && steps->left > 0 &&
		   price_open_elements(ascent, limit - dive.cost, steps))
	{
		fix_most_used_sets(&dive, random);
		close_covered_elements(&dive);
	}
	mr_free(dive.covered_at);
	if (ascent->open_count == 0)
		mr_offer_cover(kernel, fixed);
}
