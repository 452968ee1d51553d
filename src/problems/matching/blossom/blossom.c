/*
 * blossom.c
 *	  The heaviest matching, of edges in memory or of all rows.
 *
 * The optimum weighs at least as much as any one edge, so a unit of 2^-117 of the
 * heaviest edge or less is always fine enough.
 */
#include "postgres.h"

#include "problems/matching/blossom/matcher.h"

int64
mr_blossom_bytes(int64 vertex_count, int64 edge_count)
{
	if (edge_count > MR_MOST_MATCHER_EDGES)
		return PG_INT64_MAX / 4;

	/* The answer is made once the arcs and events, which take more, are freed. */
	return mr_matcher_bytes(vertex_count, edge_count);
}

MrEdges
mr_blossom_match_edges(MrBudget *budget, uint32 vertex_count, const MrEdges *edges, double *price)
{
	double heaviest = 0;
	MrMatcher *matcher;
	MrEdges matching;

	for (int64 i = 0; i < edges->count; i++)
		heaviest = Max(heaviest, edges->weight[i]);
	matcher = mr_matcher_create(budget, vertex_count,
								&(MrBlossomTerms){mr_dual_scale(heaviest, MR_VALUE_BITS)});
	mr_matcher_solve(matcher, edges, true, price);
	matching = mr_matcher_finish(matcher, edges);
	mr_matcher_free(matcher);
	return matching;
}

static MrEdges
match_by_pricing(MrRun *run, const double *start_price, double *price)
{
	MrBlossomTerms terms = {mr_dual_scale(run->totals.heaviest, MR_VALUE_BITS)};
	MrMatcher *matcher = mr_matcher_create(run->budget, run->ids.count, &terms);
	MrEdges kernel = mr_match_by_pricing(run, matcher, start_price);
	MrEdges matching = mr_matcher_finish(matcher, &kernel);

	if (price)
		mr_matcher_prices(matcher, price);
	mr_edges_free(&kernel);
	mr_matcher_free(matcher);
	return matching;
}

MrEdges
mr_blossom_match_rows(MrRun *run, const double *start_price, double *price)
{
	MrEdges edges = mr_take_edges_if_few(run);
	MrEdges matching;

	if (edges.edge == NULL)
		return match_by_pricing(run, start_price, price);
	matching = mr_blossom_match_edges(run->budget, run->ids.count, &edges, price);
	mr_edges_free(&edges);
	return matching;
}
