/*
 * branch_and_bound.h
 *	  Branch and bound for a maximum clique, which can be stopped and taken up again.
 */
#ifndef MR_BRANCH_AND_BOUND_H
#define MR_BRANCH_AND_BOUND_H

#include "problems/clique/search/best.h"

typedef struct MrBranching MrBranching;

/* "order" is from mr_peel, and must outlive the search. */
extern MrBranching *mr_branching_create(MrBudget *budget, const MrGraph *graph, const uint32 *order,
										MrClique *best);
extern void mr_branching_free(MrBranching *search);

/*
 * Both return a size that no clique exceeds.  The first goes down one branch from
 * each root that has not had that yet; the second goes down all.
 */
extern uint32 mr_descend_from_roots(MrBranching *search, MrSteps *steps);
extern uint32 mr_exhaust_roots(MrBranching *search, MrSteps *steps);

#endif
