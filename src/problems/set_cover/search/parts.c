/*
 * parts.c
 *	  Solves a set cover held in memory, one connected part at a time.
 *
 * Each part has its own scale, its own steps and its own test for being done, so
 * that a heavy one takes nothing from the others.
 */
#include "postgres.h"

#include "problems/set_cover/exact/least_cover.h"
#include "problems/set_cover/kernel/reductions.h"
#include "problems/set_cover/search/dive.h"
#include "problems/set_cover/search/improve.h"
#include "problems/set_cover/search/lagrangian.h"
#include "problems/set_cover/search/parts.h"

/*
 * A small part may be passed over this many times, up to its share of the ceiling.
 * A large one gets so many steps a membership, near the cost of a scan.
 */
#define PASSES 10000
#define STEP_CEILING 1e9
#define STEPS_PER_MEMBERSHIP 60

/* Likewise for finding what is dominated. */
#define REDUCTION_PASSES 500
#define REDUCTION_CEILING 50000000

/* A part that is solved exactly gets only this many passes for its prices. */
#define PRICING_PASSES 2000

typedef struct Parts
{
	MrCoverKernel *whole;
	MrKernelEffort effort;
	int64 memberships; /* of the whole */
	MrSum bound;
	bool *set_is_left;
	bool *element_is_left;
	uint32 *sets; /* part after part, as they were found */
	uint32 *elements;
	uint32 *number; /* by element, for mr_cover_kernel_extract */
} Parts;

#define PARTS_BYTES (sizeof(bool) + 2 * sizeof(uint32))

static uint32
visit_neighbors(const MrGraph *graph, uint32 vertex, bool *is_left, uint32 *found, uint32 count)
{
	CHECK_FOR_INTERRUPTS();
	mr_foreach_arc (arc, graph, vertex)
	{
		if (!is_left[graph->neighbor[arc]])
			continue;
		is_left[graph->neighbor[arc]] = false;
		found[count++] = graph->neighbor[arc];
	}
	return count;
}

/* Searches breadth first from a set, and lists the part after the "previous" one. */
static MrKernelPart
find_part(const Parts *parts, uint32 start, MrKernelPart previous)
{
	uint32 *sets = parts->sets + (previous.sets - parts->sets) + previous.set_count;
	uint32 *elements =
		parts->elements + (previous.elements - parts->elements) + previous.element_count;
	MrKernelPart part = {sets, elements, 1, 0};
	uint32 element = 0;

	sets[0] = start;
	parts->set_is_left[start] = false;
	for (uint32 set = 0; set < part.set_count; set++)
	{
		part.element_count = visit_neighbors(&parts->whole->sets, sets[set], parts->element_is_left,
											 elements, part.element_count);
		while (element < part.element_count)
			part.set_count = visit_neighbors(&parts->whole->elements, elements[element++],
											 parts->set_is_left, sets, part.set_count);
	}
	return part;
}

static bool
solve_exactly(MrCoverKernel *part, MrSteps steps)
{
	uint32 *sets_of;
	MrClasses classes;
	uint32 cover;
	bool is_solved;

	if (part->set_count > MR_FEW_SETS ||
		!mr_has_room_for(part, MR_TABLE_BYTES / part->set_count + 1,
						 sizeof(uint32) + MR_CLASS_BYTES))
		return false;
	sets_of = mr_array0(part->budget, uint32, part->element_count);
	for (uint32 set = 0; set < part->set_count; set++)
	{
		mr_foreach_arc (arc, &part->sets, set)
			sets_of[part->sets.neighbor[arc]] |= mr_only_set(set);
	}
	classes = mr_classes_create(part->budget, sets_of, NULL, part->element_count);
	mr_free(sets_of);
	is_solved = mr_find_least_cover(&classes, part->cost, part->set_count, steps, &cover);
	mr_classes_free(&classes);
	for (uint32 set = 0; is_solved && set < part->set_count; set++)
		part->chosen[set] = mr_has_set(cover, set);
	return is_solved;
}

static void
price_solved_part(MrCoverKernel *part, MrSteps steps)
{
	MrAscent ascent;

	mr_start_prices(part);
	if (!mr_ascent_fits(part))
		return;
	ascent = mr_ascent_create(part);
	(void) mr_improve_prices(part, &ascent, &steps);
	mr_ascent_free(&ascent);
}

/*
 * The cover that a part arrives with depends a little on the other parts, and a search
 * magnifies any difference.  So it starts from its own, and the better of the two is kept.
 */
static double
search(MrCoverKernel *part, MrKernelEffort effort, int64 steps)
{
	bool *given = NULL;
	double bound;

	if (effort.starts_afresh && mr_ascent_fits(part))
	{
		given = mr_array(part->budget, bool, part->set_count);
		memcpy(given, part->chosen, part->set_count * sizeof(bool));
		mr_cover_afresh(part);
	}
	bound = mr_improve_cover(part, effort.levels, steps, (MrRandom){effort.seed});
	if (given)
		mr_offer_cover(part, given);
	mr_free(given);
	return bound;
}

/* To four bits, so that a small part beside it seldom changes a large one's steps. */
static double
rounded(double share)
{
	int exponent = ilogb(share) - 3;

	return ldexp(round(ldexp(share, -exponent)), exponent);
}

static void
solve_part(Parts *parts, MrCoverKernel *part)
{
	int64 size = mr_membership_count(part);
	double ceiling =
		STEP_CEILING * parts->effort.share * rounded((double) size / (double) parts->memberships);
	int64 steps = Max(Min(size * PASSES, (int64) ceiling), size * STEPS_PER_MEMBERSHIP);

	if (solve_exactly(part, (MrSteps){steps}))
	{
		if (parts->effort.needs_prices)
			price_solved_part(part, (MrSteps){Min(size * PRICING_PASSES, steps)});
		mr_sum_add(&parts->bound, mr_cover_cost(part));
	}
	else
		mr_sum_add(&parts->bound, search(part, parts->effort, steps));
	mr_copy_choice_back(part, parts->whole);
	for (uint32 element = 0; element < part->element_count; element++)
		parts->whole->price[part->element_origin[element]] = part->price[element];
	mr_cover_kernel_free(part);
}

/* Returns whether there was room to. */
static bool
solve_all_but_largest(Parts *parts, MrKernelPart *largest)
{
	MrKernelPart found = {parts->sets, parts->elements};
	bool all_fit = true;

	for (uint32 set = 0; set < parts->whole->set_count; set++)
	{
		MrKernelPart smaller = *largest;
		MrCoverKernel copy;

		if (!parts->set_is_left[set])
			continue;
		found = find_part(parts, set, found);
		if (found.set_count + found.element_count > largest->set_count + largest->element_count)
			*largest = found;
		else
			smaller = found;
		if (smaller.set_count == 0)
			continue;
		if (mr_cover_kernel_extract(parts->whole, smaller, parts->number, &copy))
			solve_part(parts, &copy);
		else
			all_fit = false;
	}
	return all_fit;
}

/* The largest part comes last, when the whole's lists can make room for its search. */
static void
solve_parts(Parts *parts)
{
	MrCoverKernel *whole = parts->whole;
	MrKernelPart largest = {0};
	MrCoverKernel copy = {0};
	bool all_fit;

	parts->sets = mr_array(whole->budget, uint32, whole->set_count);
	parts->elements = mr_array(whole->budget, uint32, whole->element_count);
	parts->number = mr_array(whole->budget, uint32, whole->element_count);
	memset(parts->number, 0xff, whole->element_count * sizeof(uint32));
	all_fit = solve_all_but_largest(parts, &largest);
	mr_graph_free(&whole->elements);
	if (largest.set_count > 0)
		all_fit &= mr_cover_kernel_extract(whole, largest, parts->number, &copy);
	mr_free(parts->number);
	mr_free(parts->elements);
	mr_free(parts->sets);
	if (all_fit)
		mr_graph_free(&whole->sets);
	if (copy.set_count > 0)
		solve_part(parts, &copy);
	if (!all_fit)
		mr_drop_redundant(whole, whole->chosen);
}

double
mr_solve_cover_kernel(MrCoverKernel *kernel, MrKernelEffort effort)
{
	Parts parts = {kernel, effort, mr_membership_count(kernel)};
	MrSteps steps = {
		Min(parts.memberships * REDUCTION_PASSES, (int64) (REDUCTION_CEILING * effort.share))};

	if (!mr_has_room_for(kernel, sizeof(bool) + MR_REDUCTION_BYTES,
						 sizeof(bool) + MR_REDUCTION_BYTES))
	{
		mr_graph_free(&kernel->elements);
		mr_drop_redundant(kernel, kernel->chosen);
		return 0;
	}
	parts.set_is_left = mr_array(kernel->budget, bool, kernel->set_count);
	parts.element_is_left = mr_array(kernel->budget, bool, kernel->element_count);
	mr_sum_add(&parts.bound,
			   mr_reduce_cover(kernel, steps, parts.set_is_left, parts.element_is_left));
	solve_parts(&parts);
	mr_free(parts.element_is_left);
	mr_free(parts.set_is_left);
	return mr_sum_value(parts.bound);
}
