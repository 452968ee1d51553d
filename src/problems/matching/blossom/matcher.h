/*
 * matcher.h
 *	  The primal-dual solver from the outside, and the two loops that drive it.
 */
#ifndef MR_BLOSSOM_MATCHER_H
#define MR_BLOSSOM_MATCHER_H

#include "engine/run.h"
#include "problems/matching/blossom/state.h"

extern MrMatcher *mr_matcher_create(MrBudget *budget, uint32 vertex_count,
									const MrBlossomTerms *terms);
extern void mr_matcher_free(MrMatcher *matcher);

/* The finest scale at which the ceiling comes to no more than 2^bits. */
extern MrDualScale mr_dual_scale(double ceiling, int bits);

/* "to" may have the same arrays as "from". */
extern bool mr_terms_admit(const MrBlossomTerms *terms, MrEdge edge, double weight);
extern void mr_append_admitted(const MrBlossomTerms *terms, const MrEdges *from, MrEdges *to);

/* What a matcher holds at all times, and what it holds while it solves. */
extern int64 mr_matcher_resident_bytes(int64 vertex_count);
extern int64 mr_matcher_bytes(int64 vertex_count, int64 edge_count);

/*
 * Makes the matching optimal for normalized edges.  After the first call, these must
 * include mr_structure_edges, and the duals must cover them all.  On the first, price[]
 * may ask for the duals of the best fractional matching, which need no blossoms.
 */
extern void mr_matcher_solve(MrMatcher *matcher, const MrEdges *edges, bool is_first,
							 double *price);
extern void mr_matcher_cover_edge(MrMatcher *matcher, MrEdge edge, double weight);

/* Opens every blossom, sharing its dual among its vertices, and lists the matched edges. */
extern MrEdges mr_matcher_finish(MrMatcher *matcher, const MrEdges *edges);

/* The vertices' duals as weights.  They cover every edge while no blossom has a dual. */
extern void mr_matcher_prices(const MrMatcher *matcher, double *price);

/* pricing.c.  Makes a new matcher optimal for all rows, and returns edges that hold its answer. */
extern MrEdges mr_match_by_pricing(MrRun *run, MrMatcher *matcher);

/* The greatest weight that the terms admit, or 0 if that is more: in "edges", or else by a scan. */
extern double mr_greatest_admitted(MrRun *run, const MrEdges *edges, const MrBlossomTerms *terms);

/* residual.c.  For weights that are scaled by MR_WEIGHT_SCALE. */
extern MrEdges mr_match_without_rounding(MrBudget *budget, uint32 vertex_count,
										 const MrEdges *edges, const MrBlossomTerms *terms);
extern int64 mr_residual_bytes(int64 vertex_count, int64 edge_count);

#endif
