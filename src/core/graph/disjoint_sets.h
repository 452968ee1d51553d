/*
 * disjoint_sets.h
 *	  Union-find with path halving (Tarjan and van Leeuwen, 1984).
 *
 * A set's root is its lowest vertex, whatever the order of the unions.  Vertex
 * numbers are random, so that keeps the trees as low as linking by rank would.
 */
#ifndef MR_DISJOINT_SETS_H
#define MR_DISJOINT_SETS_H

#include "core/edges.h"

static inline uint32 *
mr_singletons(MrBudget *budget, uint32 count)
{
	uint32 *parent = mr_array(budget, uint32, count);

	for (uint32 v = 0; v < count; v++)
		parent[v] = v;
	return parent;
}

static inline uint32
mr_root(uint32 *parent, uint32 vertex)
{
	while (parent[vertex] != vertex)
	{
		parent[vertex] = parent[parent[vertex]];
		vertex = parent[vertex];
	}
	return vertex;
}

static inline void
mr_unite(uint32 *parent, uint32 one, uint32 other)
{
	one = mr_root(parent, one);
	other = mr_root(parent, other);
	parent[Max(one, other)] = Min(one, other);
}

static inline void
mr_unite_ends(uint32 *parent, MrEdge edge)
{
	mr_unite(parent, mr_low(edge), mr_high(edge));
}

/* Makes each vertex's parent its root. */
static inline void
mr_flatten(uint32 *parent, uint32 count)
{
	for (uint32 v = 0; v < count; v++)
		parent[v] = parent[parent[v]];
}

#endif
