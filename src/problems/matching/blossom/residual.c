/*
 * residual.c
 *	  Matches without any rounding, for weights whose range is too wide for 128 bits.
 *
 * This matters only if heavy weights of opposite signs cancel.  It is scaling, after
 * Gabow, "A scaling algorithm for weighted matching on general graphs" (1985).
 *
 * A matching falls short of the rounded optimum by the slack of its edges, the duals
 * of the vertices it leaves out, and those of the blossoms it does not fill.  The true
 * optimum falls short by less than the rounding, so any larger term can be cut down to
 * that size.  What is left is a problem of small weights, which a finer unit can span.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "problems/matching/blossom/matcher.h"

/* An edge weighs its offset, in units, and its weight in "edges". */
typedef struct Residual
{
	MrBlossomTerms terms;
	MrEdges edges;
	MrDual *offset;
} Residual;

int64
mr_residual_bytes(int64 vertex_count, int64 edge_count)
{
	return mr_matcher_bytes(vertex_count, edge_count) + 2 * MR_EXPORTED_BYTES * vertex_count +
		   (MR_LISTED_EDGE_BYTES + (int64) sizeof(MrDual)) * edge_count;
}

static bool
is_free_of_rounding(const Residual *residual)
{
	double unit = mr_unit_of(&residual->terms.scale);

	for (int64 i = 0; i < residual->edges.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (fmod(residual->edges.weight[i], unit) != 0)
			return false;
	}
	return true;
}

/* Spoils the matcher. */
static MrBlossomDuals
cut_down_duals(MrMatcher *matcher, MrDual most)
{
	MrBlossomDuals duals;
	MrVertexDual *vertex;

	for (uint32 node = matcher->vertex_count; node < matcher->unused_blossom; node++)
		mr_blossom_at(matcher, node)->dual = Min(mr_blossom_at(matcher, node)->dual, most);
	duals = mr_export_duals(matcher);
	vertex = unconstify(MrVertexDual *, duals.vertex);
	for (uint32 v = 0; v < matcher->vertex_count; v++)
		vertex[v].dual = Min(vertex[v].dual - mr_dual_floor(matcher, v), most);
	return duals;
}

/* Restates the problem that the matcher has solved in a finer unit. */
static void
magnify(Residual *residual, MrMatcher *matcher)
{
	MrDualScale scale = residual->terms.scale;
	MrEdges *edges = &residual->edges;
	int64 count = edges->count;
	int size_bits = (int) pg_ceil_log2_32(matcher->vertex_count + 4);
	int shift = MR_VALUE_BITS - 2 * size_bits;
	MrDual most = (MrDual) 1 << size_bits;
	MrBlossomDuals duals = mr_export_duals(matcher);
	MrBlossomDuals cut = cut_down_duals(matcher, most);

	edges->count = 0;
	for (int64 i = 0; i < count; i++)
	{
		uint32 u = mr_low(edges->edge[i]);
		uint32 v = mr_high(edges->edge[i]);
		MrDual slack = -residual->offset[i] - mr_blossom_violation(&duals, u, v, edges->weight[i]);
		double rest = fmod(edges->weight[i], mr_unit_of(&scale));
		MrDual whole = -mr_blossom_violation(&cut, u, v, rest) - slack;

		CHECK_FOR_INTERRUPTS();
		if (slack >= most)
			continue;
		residual->offset[edges->count] = whole * ((MrDual) 1 << shift);
		mr_edges_append(edges, edges->edge[i], rest);
	}
	scale.factor[0] = ldexp(scale.factor[0], shift / 2);
	scale.factor[1] = ldexp(scale.factor[1], shift - shift / 2);
	residual->terms = (MrBlossomTerms){.scale = scale, .offset = residual->offset};
	mr_free_exported_duals(&duals);
	mr_free_exported_duals(&cut);
}

MrEdges
mr_match_without_rounding(MrBudget *budget, uint32 vertex_count, const MrEdges *edges,
						  const MrBlossomTerms *terms)
{
	Residual residual = {*terms, mr_edges_create(budget, edges->count, true),
						 mr_array0(budget, MrDual, edges->count)};
	MrMatcher *matcher;
	MrEdges matching;

	mr_append_admitted(terms, edges, &residual.edges);
	for (;;)
	{
		matcher = mr_matcher_create(budget, vertex_count, &residual.terms);
		mr_matcher_solve(matcher, &residual.edges, true, NULL);
		if (is_free_of_rounding(&residual))
			break;
		magnify(&residual, matcher);
		mr_matcher_free(matcher);
	}
	matching = mr_matcher_finish(matcher, edges);
	mr_matcher_free(matcher);
	mr_edges_free(&residual.edges);
	mr_free(residual.offset);
	return matching;
}
