/*
 * bound.c
 *	  Bounds a clique by the degrees alone.
 */
#include "postgres.h"

#include "problems/clique/bound.h"

/* A clique of k needs k vertices with k - 1 neighbours each. */
uint32
mr_bound_clique_by_degrees(MrRun *run)
{
	uint32 count = run->ids.count;
	uint32 *allowing = mr_array0(run->budget, uint32, count + 1);
	uint32 size = count;

	for (uint32 v = 0; v < count; v++)
		allowing[Min(run->vertices.degree[v], count - 1) + 1]++;
	for (uint32 enough = allowing[size]; enough < size;)
		enough += allowing[--size];
	mr_free(allowing);
	return size;
}
