/*
 * cover_core.h
 *	  The steps that solve a set cover held in memory.
 */
#ifndef MR_COVER_CORE_H
#define MR_COVER_CORE_H

#include "core/graph/graph.h"
#include "core/steps.h"

/* What a core and the steps below take for each set and element. */
#define MR_CORE_VERTEX_BYTES 100

/* Some sets and their elements, numbered afresh with the sets first. */
typedef struct MrCore
{
	MrBudget *budget;
	MrGraph graph;
	uint32 set_count;
	double *cost;	/* as a fraction of the cover to beat, and at most 2 */
	uint32 *origin; /* each vertex's number outside */
} MrCore;

typedef struct MrCoreEffort
{
	int level;
	int cores; /* that share the call's steps */
	MrRandom *random;
} MrCoreEffort;

/* cover_core.c.  Frees the memberships.  A set costs weight[set] / unit. */
extern MrCore mr_core_build(MrBudget *budget, MrEdges *memberships, uint32 vertex_count,
							const double *weight, double unit);
extern void mr_core_free(MrCore *core);
extern double mr_cover_cost(const MrCore *core, const bool *chosen);

/* Dearest first. */
extern void mr_drop_redundant(const MrCore *core, bool *chosen);

/* Replaces a cover by one that costs no more, and fills price[], by vertex. */
extern void mr_solve_core(const MrCore *core, MrCoreEffort effort, bool *chosen, double *price);

/* lagrangian.c.  Returns the bound that the prices prove. */
extern double mr_price_elements(const MrCore *core, MrSteps steps, double *price);

/* Greedy covers on reduced costs, under slightly different prices; keeps the best. */
extern void mr_cover_by_prices(const MrCore *core, const double *price, MrSteps steps,
							   MrRandom *random, bool *chosen);

/* row_weighting.c.  Stops early at a cost of "enough". */
extern void mr_cover_by_row_weighting(const MrCore *core, double enough, MrSteps steps,
									  MrRandom *random, bool *chosen);

static inline double
mr_reduced_cost(const MrCore *core, const double *price, uint32 set)
{
	double cost = core->cost[set];

	mr_foreach_arc (arc, &core->graph, set)
		cost -= price[core->graph.neighbor[arc]];
	return cost;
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
