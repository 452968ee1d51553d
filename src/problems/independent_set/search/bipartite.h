/*
 * bipartite.h
 *	  The heaviest independent set of a connected bipartite graph.
 */
#ifndef MR_INDEPENDENT_SET_BIPARTITE_H
#define MR_INDEPENDENT_SET_BIPARTITE_H

#include "problems/independent_set/kernel/subgraph.h"

/* Returns false, and "in_set" means nothing, if there is an odd cycle or too few passes or bytes.
 */
extern bool mr_solve_bipartite(const MrSubgraph *component, double passes, bool *in_set);

#endif
