/*
 * kernel.c
 *	  Some sets and their elements, held in memory.
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/set_cover/kernel/kernel.h"

/* All but the elements' lists of sets. */
static MrCoverKernel
allocate(MrBudget *budget, uint32 set_count, uint32 element_count, int64 memberships)
{
	return (MrCoverKernel){.budget = budget,
						   .set_count = set_count,
						   .element_count = element_count,
						   .sets = {set_count, mr_array0(budget, uint32, set_count + 1),
									mr_array(budget, uint32, memberships)},
						   .set_origin = mr_array(budget, uint32, set_count),
						   .cost = mr_array(budget, double, set_count),
						   .chosen = mr_array(budget, bool, set_count),
						   .element_origin = mr_array(budget, uint32, element_count),
						   .price = mr_array0(budget, double, element_count)};
}

/* Filling backwards leaves first[] at the starts and the sets ascending. */
static void
list_sets_of_elements(MrCoverKernel *kernel)
{
	MrGraph elements = {kernel->element_count,
						mr_array0(kernel->budget, uint32, kernel->element_count + 1),
						mr_array(kernel->budget, uint32, mr_membership_count(kernel))};

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, &kernel->sets, set)
			elements.first[kernel->sets.neighbor[arc]]++;
	}
	for (uint32 element = 0; element < kernel->element_count; element++)
		elements.first[element + 1] += elements.first[element];
	for (uint32 set = kernel->set_count; set-- > 0;)
	{
		CHECK_FOR_INTERRUPTS();
		mr_foreach_arc (arc, &kernel->sets, set)
			elements.neighbor[--elements.first[kernel->sets.neighbor[arc]]] = set;
	}
	kernel->elements = elements;
}

MrCoverKernel
mr_cover_kernel_build(MrBudget *budget, MrEdges *memberships, uint32 vertex_count,
					  const double *weight, const bool *chosen)
{
	uint32 *number = mr_array0(budget, uint32, vertex_count);
	uint32 set_count = 0;
	uint32 element_count = 0;
	MrCoverKernel kernel;

	for (int64 i = 0; i < memberships->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		set_count += i == 0 || mr_low(memberships->edge[i]) != mr_low(memberships->edge[i - 1]);
		element_count += number[mr_high(memberships->edge[i])] == 0;
		number[mr_high(memberships->edge[i])] = 1;
	}
	kernel = allocate(budget, set_count, element_count, memberships->count);
	for (uint32 v = 0, element = 0; v < vertex_count; v++)
	{
		if (number[v] == 0)
			continue;
		kernel.element_origin[element] = v;
		number[v] = element++;
	}
	for (uint32 set = 0; set < set_count; set++)
	{
		uint32 origin = mr_low(memberships->edge[kernel.sets.first[set]]);

		kernel.sets.first[set + 1] = (uint32) mr_edges_run_end(memberships, kernel.sets.first[set]);
		mr_foreach_arc (arc, &kernel.sets, set)
			kernel.sets.neighbor[arc] = number[mr_high(memberships->edge[arc])];
		kernel.set_origin[set] = origin;
		kernel.cost[set] = weight[origin];
		kernel.chosen[set] = chosen[origin];
	}
	mr_free(number);
	mr_edges_free(memberships);
	list_sets_of_elements(&kernel);
	return kernel;
}

static uint32
count_numbered(const MrCoverKernel *whole, uint32 set, const uint32 *number)
{
	uint32 count = 0;

	CHECK_FOR_INTERRUPTS();
	mr_foreach_arc (arc, &whole->sets, set)
		count += number[whole->sets.neighbor[arc]] != MR_NONE;
	return count;
}

static void
copy_set(const MrCoverKernel *whole, uint32 origin, const uint32 *number, MrCoverKernel *copy,
		 uint32 set)
{
	uint32 end = copy->sets.first[set];

	CHECK_FOR_INTERRUPTS();
	mr_foreach_arc (arc, &whole->sets, origin)
	{
		if (number[whole->sets.neighbor[arc]] != MR_NONE)
			copy->sets.neighbor[end++] = number[whole->sets.neighbor[arc]];
	}
	copy->sets.first[set + 1] = end;
	copy->set_origin[set] = origin;
	copy->cost[set] = whole->cost[origin];
	copy->chosen[set] = whole->chosen[origin];
}

bool
mr_cover_kernel_extract(const MrCoverKernel *whole, MrKernelPart part, uint32 *number,
						MrCoverKernel *copy)
{
	int64 memberships = 0;

	for (uint32 element = 0; element < part.element_count; element++)
		number[part.elements[element]] = element;
	for (uint32 set = 0; set < part.set_count; set++)
		memberships += count_numbered(whole, part.sets[set], number);
	if ((int64) (memberships * 2 * sizeof(uint32) +
				 (part.set_count + part.element_count) * MR_COVER_KERNEL_BYTES) >
		mr_room(whole->budget))
		return false;
	*copy = allocate(whole->budget, part.set_count, part.element_count, memberships);
	for (uint32 set = 0; set < part.set_count; set++)
		copy_set(whole, part.sets[set], number, copy, set);
	for (uint32 element = 0; element < part.element_count; element++)
	{
		copy->element_origin[element] = part.elements[element];
		copy->price[element] = whole->price[part.elements[element]];
	}
	list_sets_of_elements(copy);
	return true;
}

/* Either array may be NULL, to keep all.  Each element that is kept must keep one of its sets. */
bool
mr_cover_kernel_subset(const MrCoverKernel *whole, const bool *keeps_set, const bool *keeps_element,
					   MrCoverKernel *copy)
{
	MrKernelPart part = {0};
	uint32 *sets;
	uint32 *elements;
	uint32 *number;
	bool fits;

	if (!mr_has_room_for(whole, sizeof(uint32), 2 * sizeof(uint32)))
		return false;
	part.sets = sets = mr_array(whole->budget, uint32, whole->set_count);
	part.elements = elements = mr_array(whole->budget, uint32, whole->element_count);
	number = mr_array(whole->budget, uint32, whole->element_count);
	for (uint32 element = 0; element < whole->element_count; element++)
	{
		number[element] = !keeps_element || keeps_element[element] ? 0 : MR_NONE;
		if (number[element] != MR_NONE)
			elements[part.element_count++] = element;
	}
	for (uint32 set = 0; set < whole->set_count; set++)
	{
		if ((!keeps_set || keeps_set[set]) &&
			(!keeps_element || count_numbered(whole, set, number) > 0))
			sets[part.set_count++] = set;
	}
	fits = mr_cover_kernel_extract(whole, part, number, copy);
	mr_free(number);
	mr_free(elements);
	mr_free(sets);
	return fits;
}

void
mr_copy_choice_back(const MrCoverKernel *copy, MrCoverKernel *whole)
{
	for (uint32 set = 0; set < copy->set_count; set++)
		whole->chosen[copy->set_origin[set]] = copy->chosen[set];
}

void
mr_cover_kernel_free(MrCoverKernel *kernel)
{
	mr_graph_free(&kernel->sets);
	mr_graph_free(&kernel->elements);
	mr_free(kernel->set_origin);
	mr_free(kernel->cost);
	mr_free(kernel->chosen);
	mr_free(kernel->element_origin);
	mr_free(kernel->price);
}

void
mr_drop_redundant(const MrCoverKernel *kernel, bool *chosen)
{
	const MrGraph *sets = &kernel->sets;
	uint32 *covering = mr_array0(kernel->budget, uint32, kernel->element_count);
	uint64 *order = mr_array(kernel->budget, uint64, kernel->set_count);
	uint32 count = 0;

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (!chosen[set])
			continue;
		CHECK_FOR_INTERRUPTS();
		order[count++] = mr_sort_key(~mr_shorten(kernel->cost[set]), set);
		mr_foreach_arc (arc, sets, set)
			covering[sets->neighbor[arc]]++;
	}
	mr_sort(kernel->budget, order, NULL, count);
	for (uint32 i = 0; i < count; i++)
	{
		uint32 set = (uint32) order[i];

		chosen[set] = !mr_drop_if_redundant(covering, sets->neighbor + sets->first[set],
											mr_degree(sets, set));
	}
	mr_free(order);
	mr_free(covering);
}

/* Only the sets that differ are added up, so a heavy one in both hides nothing. */
void
mr_offer_cover(MrCoverKernel *kernel, bool *chosen)
{
	MrSum extra = {0};

	mr_drop_redundant(kernel, chosen);
	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (chosen[set] != kernel->chosen[set])
			mr_sum_add(&extra, chosen[set] ? kernel->cost[set] : -kernel->cost[set]);
	}
	if (mr_sum_value(extra) <= 0)
		memcpy(kernel->chosen, chosen, kernel->set_count * sizeof(bool));
}
