/*
 * forest.h
 *	  Disjoint sets of vertices, with path halving.  A set's root is its lowest vertex.
 */
#ifndef MR_INDEPENDENT_SET_FOREST_H
#define MR_INDEPENDENT_SET_FOREST_H

#include "core/budget.h"

static inline uint32 *
mr_forest_create(MrBudget *budget, uint32 count)
{
	uint32 *parent = mr_array(budget, uint32, count);

	for (uint32 v = 0; v < count; v++)
		parent[v] = v;
	return parent;
}

static inline uint32
mr_forest_root(uint32 *parent, uint32 vertex)
{
	while (parent[vertex] != vertex)
	{
		parent[vertex] = parent[parent[vertex]];
		vertex = parent[vertex];
	}
	return vertex;
}

static inline void
mr_forest_join(uint32 *parent, uint32 one, uint32 other)
{
	one = mr_forest_root(parent, one);
	other = mr_forest_root(parent, other);
	parent[Max(one, other)] = Min(one, other);
}

#endif
