/*
 * region.c
 *	  Chooses a part of a cover to build again.
 *
 * Freed sets can be replaced together only if other sets span them, so the region
 * grows along such sets, as in large neighbourhood search (Shaw).
 */
#include "postgres.h"

#include "problems/set_cover/search/region.h"

/* One try in so many starts afresh anywhere.  More keep the region in one piece. */
#define TRIES_PER_JUMP 32

/* A region that has run out of neighbours ends after this many tries for each chosen set. */
#define TRIES_PER_SET 16

/* One set alone is seldom replaced by anything cheaper. */
#define MIN_FREED_SETS 2

/* Notes a chosen set for each element, and returns how many sets are chosen. */
static uint32
find_coverers(const MrCoverKernel *kernel, uint32 *covered_by)
{
	uint32 count = 0;

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		if (!kernel->chosen[set])
			continue;
		CHECK_FOR_INTERRUPTS();
		count++;
		mr_foreach_arc (arc, &kernel->sets, set)
			covered_by[kernel->sets.neighbor[arc]] = set;
	}
	return count;
}

static uint32
element_near(const MrCoverKernel *kernel, uint32 set, MrRandom *random)
{
	uint32 shared = mr_random_neighbor(&kernel->sets, set, random);

	return mr_random_neighbor(&kernel->sets, mr_random_neighbor(&kernel->elements, shared, random),
							  random);
}

void
mr_fix_all_but_region(const MrCoverKernel *kernel, double share, MrRandom *random, bool *fixed)
{
	uint32 *covered_by = mr_array(kernel->budget, uint32, kernel->element_count);
	int64 chosen = find_coverers(kernel, covered_by);
	uint32 *freed = mr_array(kernel->budget, uint32, chosen);
	double wanted = Max(share * (double) chosen, MIN_FREED_SETS);
	uint32 count = 0;

	memcpy(fixed, kernel->chosen, kernel->set_count * sizeof(bool));
	for (int64 tries = 0; count < wanted && tries < TRIES_PER_SET * chosen; tries++)
	{
		uint32 set =
			covered_by[tries % TRIES_PER_JUMP == 0
						   ? mr_random_below(random, kernel->element_count)
						   : element_near(kernel, freed[mr_random_below(random, count)], random)];

		CHECK_FOR_INTERRUPTS();
		if (fixed[set])
			freed[count++] = set;
		fixed[set] = false;
	}
	mr_free(freed);
	mr_free(covered_by);
}
