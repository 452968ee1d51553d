/*
 * pairing.c
 *	  The most pairs in one group, and of such answers the heaviest.
 *
 * A dual may fall further than any weights can make up for, and twice as far if its
 * vertex must pair.  That acts as a bonus for each paired vertex, but is added in whole
 * numbers, so it hides no difference between weights.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/numbers/fixed.h"
#include "problems/matching/blossom/blossom.h"
#include "problems/matching/blossom/matcher.h"
#include "core/graph/disjoint_sets.h"

#define BONUS ((MrDual) 1 << MR_VALUE_BITS)

/* Rounding may cost this share of the total: well within the 1e-12 that is called exact. */
#define TOLERANCE 0x1p-45

/* A ceiling must fall to this share to be worth solving again for. */
#define USEFUL_FALL 0x1p-8

/* The weights along any path add up to at most half a bonus. */
static MrBlossomTerms
pairing_terms(uint32 vertex_count, const uint8 *rule, double ceiling)
{
	return (MrBlossomTerms){
		.scale = mr_dual_scale(ceiling, MR_VALUE_BITS - 1 - (int) pg_ceil_log2_32(vertex_count)),
		.rule = rule,
		.floor = {[MR_MAY_PAIR] = -BONUS,
				  [MR_MUST_PAIR] = -2 * BONUS,
				  [MR_MUST_NOT_PAIR] = MR_PROHIBITIVE_DUAL}};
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
			mr_terms_admit(&matcher->terms, edge, edges->weight[i]))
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
		kernel = mr_match_by_pricing(run, matcher);
	is_contested = mark_contested(matcher);
	pairing.pairs = mr_matcher_finish(matcher, edges ? edges : &kernel);
	name_short_vertices(matcher, edges, is_contested, &pairing);
	mr_free(is_contested);
	mr_edges_free(&kernel);
	mr_matcher_free(matcher);
	return pairing;
}

/* Rounds only once, as weights of opposite signs may cancel. */
static double
exact_total(const MrEdges *pairs)
{
	MrGrid grid = {MR_MAX_LIMBS, MR_FINEST_EXPONENT + ilogb(MR_WEIGHT_SCALE)};
	MrFixed total = {0};
	MrFixed weight;

	for (int64 i = 0; i < pairs->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_fixed_from_double(grid.limbs, grid.exponent, weight, pairs->weight[i]);
		mr_fixed_add(grid.limbs, total, total, weight);
	}
	return mr_fixed_to_double(&grid, total);
}

static double
total_magnitude(const MrEdges *pairs)
{
	double magnitude = 0;

	for (int64 i = 0; i < pairs->count; i++)
		magnitude += fabs(pairs->weight[i]);
	return magnitude;
}

/* The least total for which rounding to this scale does not matter. */
static double
least_exact_total(const MrRun *run, const MrDualScale *scale)
{
	double unit = mr_unit_of(scale);

	if (scale->ceiling == 0 || unit <= run->totals.lightest * (DBL_EPSILON / 2))
		return 0;
	return run->ids.count * unit / TOLERANCE;
}

/*
 * The heaviest edge sets the unit, but the best pairs may be far lighter: 1e250 may
 * stand for "never".  Then it solves again without the edges that are too dear for any
 * gains to make up for.  Where gains are heavy too, it takes a finer unit if memory holds
 * every edge.  If not, it is exact only relative to the magnitudes of the pairs.
 */
static MrPairing
pair_up_exactly(MrRun *run, const MrEdges *edges, const uint8 *rule)
{
	uint32 count = run->ids.count;
	double ceiling = run->totals.heaviest;

	for (;;)
	{
		MrBlossomTerms terms = pairing_terms(count, rule, ceiling);
		MrPairing pairing = pair_up_on_terms(run, edges, &terms);
		double least_exact = least_exact_total(run, &terms.scale);
		double magnitude = total_magnitude(&pairing.pairs);

		pairing.total = exact_total(&pairing.pairs);
		if (pairing.short_vertices || fabs(pairing.total) >= least_exact)
			return pairing;
		ceiling = 2 * (magnitude + count * mr_greatest_admitted(run, edges, &terms));
		if (ceiling > terms.scale.ceiling * USEFUL_FALL)
		{
			if (edges && mr_residual_bytes(count, edges->count) <= mr_room(run->budget))
			{
				mr_edges_free(&pairing.pairs);
				pairing.pairs = mr_match_without_rounding(run->budget, count, edges, &terms);
				pairing.total = exact_total(&pairing.pairs);
				return pairing;
			}
			if (magnitude >= least_exact)
				return pairing;
			ceiling = 2 * least_exact;
		}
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
