/*
 * blossom.c
 *	  States the heaviest matching, and the pairing of one group, in the matcher's terms.
 *
 * For the heaviest matching, no dual falls below 0.  For the most pairs, a dual may
 * fall further than any weights can make up for, and twice as far if the vertex must
 * pair.  That is the same as a bonus for each pair, but costs no precision.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "engine/scan.h"
#include "problems/matching/blossom/matcher.h"
#include "core/graph/disjoint_sets.h"

/* Weights and bonuses stay within 2 to this power, so that duals stay within MR_DUAL_BITS. */
#define VALUE_BITS (MR_DUAL_BITS - 4)
#define BONUS ((MrDual) 1 << VALUE_BITS)

/* Rounding may cost this share of the total: well within the 1e-12 that is called exact. */
#define TOLERANCE 0x1p-45

/* The finest scale at which the ceiling comes to no more than 2^bits. */
static MrDualScale
scale_for(double ceiling, int bits)
{
	int exponent;
	int shift;

	(void) frexp(ceiling, &exponent);
	shift = bits - 1 - exponent;
	return (MrDualScale){ceiling, {ldexp(1, shift / 2), ldexp(1, shift - shift / 2)}};
}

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
	matcher =
		mr_matcher_create(budget, vertex_count, &(MrBlossomTerms){scale_for(heaviest, VALUE_BITS)});
	mr_matcher_solve(matcher, edges, true, price);
	matching = mr_matcher_finish(matcher, edges);
	mr_matcher_free(matcher);
	return matching;
}

static MrEdges
match_by_pricing(MrRun *run, const double *start_price, double *price)
{
	MrBlossomTerms terms = {scale_for(run->totals.heaviest, VALUE_BITS)};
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

/* The weights along any path add up to at most half a bonus. */
static MrBlossomTerms
pairing_terms(uint32 vertex_count, const uint8 *rule, double ceiling)
{
	return (MrBlossomTerms){
		.scale = scale_for(ceiling, VALUE_BITS - 1 - (int) pg_ceil_log2_32(vertex_count)),
		.rule = rule,
		.floor = {[MR_MAY_PAIR] = -BONUS,
				  [MR_MUST_PAIR] = -2 * BONUS,
				  [MR_MUST_NOT_PAIR] = (MrDual) 1 << MR_DUAL_BITS}};
}

/*
 * Whoever could give up a mate to a vertex that must pair and has none has a dual within
 * half a bonus of that vertex's.  So no more of the vertices with such duals can pair.
 */
static bool *
mark_contested(const MrMatcher *matcher)
{
	bool *is_contested = mr_array(matcher->budget, bool, matcher->vertex_count);

	for (uint32 v = 0; v < matcher->vertex_count; v++)
		is_contested[v] = mr_base_dual(matcher, v) < -BONUS;
	return is_contested;
}

/* Leaves marked only those that compete with "vertex" for partners, however indirectly. */
static void
narrow_contest(const MrMatcher *matcher, const MrEdges *edges, uint32 vertex, bool *is_contested)
{
	uint32 *part = mr_singletons(matcher->budget, matcher->vertex_count);

	for (int64 i = 0; i < edges->count; i++)
	{
		MrEdge edge = edges->edge[i];

		CHECK_FOR_INTERRUPTS();
		if ((is_contested[mr_low(edge)] || is_contested[mr_high(edge)]) &&
			mr_matcher_admits(matcher, edge, edges->weight[i]))
			mr_unite_ends(part, edge);
	}
	for (uint32 v = 0; v < matcher->vertex_count; v++)
		is_contested[v] &= mr_root(part, v) == mr_root(part, vertex);
	mr_free(part);
}

static void
name_short_vertices(const MrMatcher *matcher, const MrEdges *edges, bool *is_contested,
					MrPairing *pairing)
{
	uint32 count = matcher->vertex_count;
	uint32 first = 0;

	while (first < count && (!is_contested[first] || matcher->group[first].mate.outside != MR_NONE))
		first++;
	if (first == count)
		return;
	if (edges)
		narrow_contest(matcher, edges, first, is_contested);
	pairing->short_vertices = mr_array(matcher->budget, uint32, count);
	for (uint32 v = 0; v < count; v++)
	{
		if (!is_contested[v])
			continue;
		pairing->short_vertices[pairing->short_count++] = v;
		pairing->pairable_count += matcher->group[v].mate.outside != MR_NONE;
	}
}

static MrPairing
pair_up_on_terms(MrRun *run, const MrEdges *edges, const MrBlossomTerms *terms)
{
	MrMatcher *matcher = mr_matcher_create(run->budget, run->ids.count, terms);
	MrPairing pairing = {0};
	MrEdges kernel = {0};
	bool *is_contested;

	if (edges)
		mr_matcher_solve(matcher, edges, true, NULL);
	else
		kernel = mr_match_by_pricing(run, matcher, NULL);
	is_contested = mark_contested(matcher);
	pairing.pairs = mr_matcher_finish(matcher, edges ? edges : &kernel);
	name_short_vertices(matcher, edges, is_contested, &pairing);
	mr_free(is_contested);
	mr_edges_free(&kernel);
	mr_matcher_free(matcher);
	return pairing;
}

typedef struct GainSearch
{
	double ceiling;
	double greatest;
} GainSearch;

static void
note_gains(GainSearch *search, const double *weight, int64 count)
{
	for (int64 i = 0; i < count; i++)
	{
		if (weight[i] <= search->ceiling)
			search->greatest = Max(search->greatest, weight[i]);
	}
}

static void
note_gains_of_batch(void *search, MrBatch *batch)
{
	note_gains(search, batch->weight, batch->count);
}

/* The greatest weight up to the ceiling, or 0 if none is above 0. */
static double
greatest_gain(MrRun *run, const MrEdges *edges, double ceiling)
{
	GainSearch search = {ceiling, 0};

	if (edges)
		note_gains(&search, edges->weight, edges->count);
	else
		(void) mr_scan(run, &(MrScan){.stage = MR_REFINE,
									  .row_sink = note_gains_of_batch,
									  .row_sink_argument = &search});
	return search.greatest;
}

/*
 * The heaviest edge sets the unit, and the best pairs may be far lighter: 1e250 may
 * stand for "never".  Returns a ceiling that the best pairs stay under, or 0 if these
 * are exact already.
 */
static double
lower_ceiling(MrRun *run, const MrEdges *edges, const MrDualScale *scale, const MrEdges *pairs)
{
	double count = run->ids.count;
	double unit = 1 / scale->factor[0] / scale->factor[1];
	double magnitude = 0;

	for (int64 i = 0; i < pairs->count; i++)
		magnitude += fabs(pairs->weight[i]);
	if (pairs->count == 0 || scale->ceiling == 0 || count * unit <= magnitude * TOLERANCE ||
		unit <= run->totals.lightest * TOLERANCE)
		return 0;
	return 2 * Min(count * unit / TOLERANCE,
				   magnitude + count * greatest_gain(run, edges, scale->ceiling));
}

static MrPairing
pair_up_exactly(MrRun *run, const MrEdges *edges, const uint8 *rule)
{
	double ceiling = run->totals.heaviest;

	for (;;)
	{
		MrBlossomTerms terms = pairing_terms(run->ids.count, rule, ceiling);
		MrPairing pairing = pair_up_on_terms(run, edges, &terms);

		if (pairing.short_vertices)
			return pairing;
		ceiling = lower_ceiling(run, edges, &terms.scale, &pairing.pairs);
		if (ceiling == 0)
			return pairing;
		mr_edges_free(&pairing.pairs);
	}
}

MrPairing
mr_blossom_pair_up(MrRun *run, const uint8 *rule)
{
	MrEdges edges = mr_take_edges_if_few(run);
	MrPairing pairing = pair_up_exactly(run, edges.edge ? &edges : NULL, rule);

	mr_edges_free(&edges);
	return pairing;
}
