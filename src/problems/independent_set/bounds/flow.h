/*
 * flow.h
 *	  A flow in a graph's double cover: each vertex is both a sender and a receiver.
 */
#ifndef MR_INDEPENDENT_SET_FLOW_H
#define MR_INDEPENDENT_SET_FLOW_H

#include "core/steps.h"
#include "problems/independent_set/kernel/subgraph.h"

#define MR_FLOW_VERTEX_BYTES (2 * sizeof(double) + 4 * sizeof(uint32))
#define MR_FLOW_EDGE_BYTES (2 * sizeof(double))

/* With fewer steps for each edge, a flow would not get beyond its greedy start. */
#define MR_FLOW_EDGE_STEPS 8

typedef struct MrFlow
{
	const MrGraph *graph;
	double *supply;
	double *demand;
	double *inflow; /* by arc: what its head sends to its tail */

	/* A forest of residual paths, grown from every vertex with supply left. */
	uint32 *sender;	  /* by receiver */
	uint32 *released; /* by sender: the arc whose inflow it would take back */
	uint32 *receiver; /* by sender: the tail of that arc, or itself at a root */
	uint32 *queue;
} MrFlow;

extern bool mr_has_room_for_flow(const MrSubgraph *subgraph);

/* Each vertex's supply and demand start as its weight. */
extern MrFlow mr_flow_create(const MrSubgraph *subgraph);
extern void mr_flow_free(MrFlow *flow);

/*
 * Serves the vertices first in "order", which holds sort keys.  Returns whether it
 * finished; then the forest has all that can be reached, and so marks a minimum cut.
 */
extern bool mr_maximize_flow(MrFlow *flow, const uint64 *order, MrSteps steps);

#endif
