/*
 * assignment.h
 *	  Exact assignment, and exact bipartite b-matching by the same solver.
 */
#ifndef MR_ASSIGNMENT_H
#define MR_ASSIGNMENT_H

#include "problems/matching/assignment/limits.h"

/* Bytes a vertex that pricing needs, beside MR_CAPACITY_FLOOR for each unit of capacity. */
#define MR_ASSIGNMENT_FLOOR 640

/*
 * Checks the limits, takes the census, emits the pairs with their costs and fills run->proof.
 * The source's weight role says whether to minimize (MR_EDGE_COST) or maximize (MR_EDGE_SCORE).
 */
extern void mr_solve_assignment(MrRun *run, const MrLimits *limits);

/*
 * The heaviest b-matching of the whole bipartite input, by pricing scans.  The budget must be
 * settled at MR_ASSIGNMENT_FLOOR.  "capacity" is by vertex and at most its degree.  Fills
 * "price" with optimal dual prices y >= 0, and returns normalized edges that the caller frees.
 */
extern MrEdges mr_match_bipartite_input(MrRun *run, const uint32 *capacity, double *price);

/*
 * The same for normalized, weighted edges in memory.  Each must join a vertex below
 * "source_count" to one from there up to "vertex_count".
 */
extern MrEdges mr_match_bipartite_edges(MrBudget *budget, uint32 source_count, uint32 vertex_count,
										const MrEdges *edges, const uint32 *capacity,
										double *price);

/* What mr_match_bipartite_edges needs, its result included.  It takes more only from mr_room(). */
extern int64 mr_bipartite_bytes(int64 vertices, int64 edges);

#endif
