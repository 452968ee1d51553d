/*
 * solver.h
 *	  Improves and bounds an independent set of one kernel.
 */
#ifndef MR_INDEPENDENT_SET_SOLVER_H
#define MR_INDEPENDENT_SET_SOLVER_H

#include "problems/independent_set/kernel/components.h"
#include "problems/independent_set/kernel/reductions.h"

typedef struct MrBoundPlan
{
	int effort;				 /* at 0 there are no bounds */
	double worthwhile_share; /* edges are priced if that might close more than this of the gap */
} MrBoundPlan;

typedef struct MrKernelSolver
{
	const MrSubgraph *kernel;
	MrReduction reduction;
	MrComponents components;
	bool *best;		 /* by vertex: the best set of each component */
	double *ceiling; /* by component: a weight at which its set is known to be the best */
	bool *is_solved; /* by component */
	uint32 unsolved;
	int64 pass_steps; /* over the components that are too large to be solved outright */
	MrBounds bounds;
} MrKernelSolver;

/* For each vertex and each edge of a kernel, the kernel included. */
extern const int64 mr_solver_vertex_bytes;
extern const int64 mr_solver_edge_bytes;

/* Reduces the kernel and finds a first set. */
extern MrKernelSolver mr_solver_create(const MrSubgraph *kernel, MrBoundPlan plan);
extern void mr_solver_free(MrKernelSolver *solver);

/*
 * Searches on from the best set so far, for as long as that level of effort
 * allows.  "in_set", by the input's vertices, ends maximal in the kernel and no lighter.
 * Returns whether it changed.
 */
extern bool mr_solver_improve(MrKernelSolver *solver, int level, uint64 seed, bool *in_set);

#endif
