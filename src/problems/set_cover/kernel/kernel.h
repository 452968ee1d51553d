/*
 * kernel.h
 *	  Some sets and their elements, held in memory and each numbered from 0.
 */
#ifndef MR_COVER_KERNEL_H
#define MR_COVER_KERNEL_H

#include "core/graph/graph.h"
#include "core/steps.h"
#include "problems/set_cover/weights.h"

typedef struct MrCoverKernel
{
	MrBudget *budget;
	uint32 set_count;
	uint32 element_count;
	MrGraph sets;	  /* the elements of each set; never none */
	MrGraph elements; /* the sets of each element, ascending; never none */

	/* By set. */
	uint32 *set_origin; /* its number where it came from */
	double *cost;
	bool *chosen;

	/* By element. */
	uint32 *element_origin;
	double *price;
} MrCoverKernel;

/* What a kernel takes for a set, which is more than for an element. */
#define MR_COVER_KERNEL_BYTES (2 * sizeof(uint32) + sizeof(double) + sizeof(bool))

/* Some of a kernel's sets and elements.  Each of them must have a neighbour among the others. */
typedef struct MrKernelPart
{
	const uint32 *sets;
	const uint32 *elements;
	uint32 set_count;
	uint32 element_count;
} MrKernelPart;

/* Frees the memberships, which are normalized.  The arrays are by the call's vertices. */
extern MrCoverKernel mr_cover_kernel_build(MrBudget *budget, MrEdges *memberships,
										   uint32 vertex_count, const double *weight,
										   const bool *chosen);

/*
 * These copy, or return false if that does not fit.  "number" is by the whole's elements,
 * and is MR_NONE for any that a set of the part holds and the part does not.
 */
extern bool mr_cover_kernel_extract(const MrCoverKernel *whole, MrKernelPart part, uint32 *number,
									MrCoverKernel *copy);
extern bool mr_cover_kernel_subset(const MrCoverKernel *whole, const bool *keeps_set,
								   const bool *keeps_element, MrCoverKernel *copy);

/* Gives the whole the choice that was made in its copy. */
extern void mr_copy_choice_back(const MrCoverKernel *copy, MrCoverKernel *whole);
extern void mr_cover_kernel_free(MrCoverKernel *kernel);

/* Dearest first. */
extern void mr_drop_redundant(const MrCoverKernel *kernel, bool *chosen);

/* Takes the cover, less its redundant sets, if it then costs no more than the kernel's own. */
extern void mr_offer_cover(MrCoverKernel *kernel, bool *chosen);

/* Each level of effort after the first does as much as all before it. */
static inline int64
mr_work_of_level(int level)
{
	return INT64CONST(1) << Max(level - 2, 0);
}

static inline MrSteps
mr_share_of_steps(int64 steps, double share)
{
	return (MrSteps){(int64) ((double) steps * share)};
}

static inline uint32
mr_random_neighbor(const MrGraph *graph, uint32 vertex, MrRandom *random)
{
	return graph
		->neighbor[graph->first[vertex] + mr_random_below(random, mr_degree(graph, vertex))];
}

static inline int64
mr_membership_count(const MrCoverKernel *kernel)
{
	return mr_arc_count(&kernel->sets);
}

static inline double
mr_cover_cost(const MrCoverKernel *kernel)
{
	return mr_weight_of_chosen(kernel->cost, kernel->chosen, kernel->set_count);
}

/* Whether the budget has room for so many bytes for each set and for each element. */
static inline bool
mr_has_room_for(const MrCoverKernel *kernel, Size per_set, Size per_element)
{
	return (int64) (per_set * kernel->set_count + per_element * kernel->element_count) <=
		   mr_room(kernel->budget);
}

/* The sum of the prices of a set's elements.  Two sums, so that neither waits for the other. */
static inline double
mr_load(const MrCoverKernel *kernel, const double *price, uint32 set)
{
	const uint32 *element = kernel->sets.neighbor + kernel->sets.first[set];
	const uint32 *end = kernel->sets.neighbor + kernel->sets.first[set + 1];
	double even = 0;
	double odd = 0;

	for (; end - element >= 2; element += 2)
	{
		even += price[element[0]];
		odd += price[element[1]];
	}
	return even + odd + (element < end ? price[*element] : 0);
}

/* covering[] counts the chosen sets of each element. */
static inline bool
mr_drop_if_redundant(uint32 *covering, const uint32 *elements, uint32 count)
{
	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < count; i++)
	{
		if (covering[elements[i]] < 2)
			return false;
	}
	for (uint32 i = 0; i < count; i++)
		covering[elements[i]]--;
	return true;
}

#endif
