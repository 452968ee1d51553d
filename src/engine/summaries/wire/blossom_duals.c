/*
 * blossom_duals.c
 *	  Sends the duals of vertices and blossoms, and prices rows against them.
 *
 * Cook and Rohe, "Computing minimum-weight perfect matchings" (1999), price with
 * the nearest common ancestor of an edge's ends among the nested blossoms.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "core/edges.h"
#include "core/hash.h"
#include "engine/summaries/wire/blossom_duals.h"

/* Each new path at least halves the blossom, so two climbs cross no more than this. */
#define MOST_PATHS 64

static inline MrDual
shared_dual(const MrBlossomDuals *duals, uint32 one, uint32 other)
{
	const MrNestedDual *blossom = duals->blossom;

	for (int paths = 0; blossom[one].path_start != blossom[other].path_start; paths++)
	{
		if (blossom[one].path_start > blossom[other].path_start)
			one = blossom[one].above_path;
		else
			other = blossom[other].above_path;
		mr_wire_check(one != MR_NONE && other != MR_NONE && paths < MOST_PATHS, "blossoms");
	}
	return blossom[Min(one, other)].total;
}

static inline MrDual
violation_of(const MrBlossomDuals *duals, uint32 one, uint32 other, double weight)
{
	const MrVertexDual *u = &duals->vertex[one];
	const MrVertexDual *v = &duals->vertex[other];
	MrDual violation = mr_weight_in_units(&duals->scale, weight) - u->dual - v->dual;

	if (u->outermost == v->outermost && u->outermost != MR_NONE)
		violation -= shared_dual(duals, u->innermost, v->innermost);
	return violation;
}

MrDual
mr_blossom_violation(const MrBlossomDuals *duals, uint32 one, uint32 other, double weight)
{
	return violation_of(duals, one, other, weight);
}

/* Quicker than the compiler's conversion, which rounds to nearest.  Never out of order. */
static inline double
approximate(MrDual value)
{
	int64 high = (int64) (value >> 63);
	int64 low = (int64) value & PG_INT64_MAX;
	double exact = (double) (int64) value;

	return (uint64) (high + 1) <= 1 ? exact : (double) high * 0x1p63 + (double) low;
}

/*
 * Ranked by violation alone, every vertex would choose the same few underpriced
 * neighbours.  A random factor with a long tail makes its choice a weighted sample
 * (Duffield, Lund and Thorup, "Priority sampling for estimation of arbitrary subset
 * sums", 2007).
 */
static inline double
priority_of(double violation, MrEdge edge, uint64 salt)
{
	return violation * 0x1p32 / (double) ((mr_mix(mr_pair(edge) + salt) >> 32) + 1);
}

void
mr_blossom_scores(const MrBlossomDuals *duals, const MrBatch *batch, uint64 salt, double *score)
{
	for (int i = 0; i < batch->count; i++)
	{
		mr_prefetch(&duals->vertex[batch->vertex[0][i]]);
		mr_prefetch(&duals->vertex[batch->vertex[1][i]]);
	}
	for (int i = 0; i < batch->count; i++)
	{
		if (fabs(batch->weight[i]) <= duals->scale.ceiling)
			score[i] = approximate(
				violation_of(duals, batch->vertex[0][i], batch->vertex[1][i], batch->weight[i]));
		else
			score[i] = -INFINITY;
		if (score[i] > 0)
			score[i] =
				priority_of(score[i], mr_edge(batch->vertex[0][i], batch->vertex[1][i]), salt);
	}
}

void
mr_blossom_duals_write(MrWriter *writer, const MrBlossomDuals *duals)
{
	mr_put(writer, &duals->scale, sizeof(MrDualScale));
	mr_put(writer, &duals->blossom_count, sizeof(uint32));
	mr_put(writer, duals->vertex, duals->vertex_count * sizeof(MrVertexDual));
	mr_put(writer, duals->blossom, duals->blossom_count * sizeof(MrNestedDual));
}

static bool
is_in_range(MrDual dual)
{
	return dual >= -((MrDual) 1 << MR_DUAL_BITS) && dual <= (MrDual) 1 << MR_DUAL_BITS;
}

static void
check_duals(const MrBlossomDuals *duals)
{
	const MrDualScale *scale = &duals->scale;

	mr_wire_check(scale->ceiling >= 0 && scale->factor[0] >= 0 && scale->factor[1] >= 0 &&
					  scale->ceiling * scale->factor[0] * scale->factor[1] <=
						  ldexp(1, MR_DUAL_BITS - 1),
				  "scale of duals");
	for (uint32 v = 0; v < duals->vertex_count; v++)
	{
		const MrVertexDual *vertex = &duals->vertex[v];

		CHECK_FOR_INTERRUPTS();
		mr_wire_check(is_in_range(vertex->dual) && (vertex->outermost == MR_NONE ||
													vertex->innermost < duals->blossom_count),
					  "vertex duals");
	}
	for (uint32 b = 0; b < duals->blossom_count; b++)
	{
		const MrNestedDual *blossom = &duals->blossom[b];

		mr_wire_check(is_in_range(blossom->total) &&
						  (blossom->above_path == MR_NONE || blossom->above_path < b),
					  "blossoms");
	}
}

const MrBlossomDuals *
mr_blossom_duals_read(MrBudget *budget, MrCursor *cursor, int64 vertex_count)
{
	MrBlossomDuals *duals = mr_array(budget, MrBlossomDuals, 1);

	duals->scale = *mr_take_array(cursor, MrDualScale, 1);
	duals->vertex_count = (uint32) vertex_count;
	duals->blossom_count = *mr_take_array(cursor, uint32, 1);
	duals->vertex = mr_take_array(cursor, MrVertexDual, vertex_count);
	duals->blossom = mr_take_array(cursor, MrNestedDual, duals->blossom_count);
	check_duals(duals);
	return duals;
}
