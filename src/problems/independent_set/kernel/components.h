/*
 * components.h
 *	  The connected parts of what the reductions leave of a kernel.
 */
#ifndef MR_INDEPENDENT_SET_COMPONENTS_H
#define MR_INDEPENDENT_SET_COMPONENTS_H

#include "problems/independent_set/kernel/subgraph.h"

typedef struct MrComponents
{
	const MrSubgraph *kernel;
	const double *weight; /* 0 for a vertex that is in none */
	uint32 count;
	uint32 *start;	 /* component c is members[start[c]] up to members[start[c + 1]] */
	uint32 *members; /* ascending in each */
	uint32 *number;	 /* by vertex: its place in its component, or MR_NONE */
} MrComponents;

#define MR_COMPONENTS_BYTES (3 * sizeof(uint32))

extern MrComponents mr_find_components(const MrSubgraph *kernel, const double *weight);
extern void mr_components_free(MrComponents *components);

/* One of them as a graph of its own, which takes at most as much room as the kernel's. */
extern MrSubgraph mr_open_component(const MrComponents *components, uint32 component);
extern void mr_close_component(const MrComponents *components, MrSubgraph *subgraph);

#endif
