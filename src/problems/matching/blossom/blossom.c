/*
 * blossom.c
 *	  The heaviest matching, of edges in memory or of all rows.
 *
 * Weights are rounded to a unit of at most 2^-117 of the heaviest, which is exact for
 * the total.  But one edge of 1e250 must not spoil the choice among the others.  So the
 * chosen edges that the unit spans are kept, and the rest are matched again, as a layer
 * with a unit of its own.
 */
#include "postgres.h"

#include <float.h>

#include "engine/scan.h"
#include "problems/matching/blossom/blossom.h"
#include "problems/matching/blossom/matcher.h"

/* Each layer spans 19 powers of ten or more.  By pricing, each also costs several scans. */
#define MOST_PRICED_LAYERS 3

/* Up to either of these, solving all edges at once is quicker than pricing them. */
#define FEW_EDGES_PER_VERTEX 6
#define FEW_EDGES 100000

/* For a vertex, while a further layer is matched: its rule, and half an edge of the answer. */
#define LAYER_BYTES ((int64) sizeof(uint8) + MR_LISTED_EDGE_BYTES / 2)

typedef struct Layers
{
	MrRun *run; /* if the rows are to be priced */
	const MrEdges *edges;
	MrBudget *budget;
	uint32 vertex_count;
	MrBlossomTerms terms;
} Layers;

int64
mr_blossom_bytes(int64 vertex_count, int64 edge_count)
{
	if (edge_count > MR_MOST_MATCHER_EDGES)
		return PG_INT64_MAX / 4;

	/* A layer's answer is made once the events, which take more, are freed. */
	return mr_matcher_bytes(vertex_count, edge_count) + LAYER_BYTES * vertex_count;
}

static bool
is_quicker_whole(const MrRun *run, int64 edges)
{
	return (edges <= FEW_EDGES || edges <= FEW_EDGES_PER_VERTEX * (int64) run->ids.count) &&
		   edges <= MR_MAX_VERTICES;
}

static bool
can_solve_whole(const MrRun *run, int64 edges, int64 bytes_to_come)
{
	return is_quicker_whole(run, edges) &&
		   mr_blossom_bytes(run->ids.count, edges) + bytes_to_come <= mr_room(run->budget);
}

MrEdges
mr_take_edges_if_few(MrRun *run)
{
	MrSample sample = run->first_sample;
	int64 rows = run->totals.edge_rows;

	run->first_sample = (MrSample){0};
	if (sample.edges.edge && sample.is_complete)
	{
		/* How many places the census left spare depends on the order of the rows. */
		mr_edges_resize(run->budget, &sample.edges, sample.edges.count);
		if (can_solve_whole(run, sample.edges.count, 0))
			return sample.edges;
	}
	mr_edges_free(&sample.edges);
	if (!can_solve_whole(run, rows, MR_LISTED_EDGE_BYTES * rows) ||
		mr_kernel_limit(run, 0, true) < rows)
		return sample.edges;
	sample =
		mr_scan(
			run,
			&(MrScan){.stage = MR_REFINE,
					  .sample = {.limit = Max(rows, 1), .order = MR_BY_HASH, .is_weighted = true}})
			.sample;
	Assert(sample.is_complete);
	mr_edges_resize(run->budget, &sample.edges, sample.edges.count);
	return sample.edges;
}

static MrEdges
match_layer(const Layers *layers, double *price)
{
	MrMatcher *matcher = mr_matcher_create(layers->budget, layers->vertex_count, &layers->terms);
	MrEdges kernel = {0};
	MrEdges matching;

	if (layers->edges)
		mr_matcher_solve(matcher, layers->edges, true, price);
	else
		kernel = mr_match_by_pricing(layers->run, matcher);
	matching = mr_matcher_finish(matcher, layers->edges ? layers->edges : &kernel);
	if (price && !layers->edges)
		mr_matcher_prices(matcher, price);
	mr_edges_free(&kernel);
	mr_matcher_free(matcher);
	return matching;
}

/* Weights round up, so an edge that is too light to count still gets chosen if it can be. */
static bool
has_rounded_edge(const MrEdges *matching, double least_whole)
{
	for (int64 i = 0; i < matching->count; i++)
	{
		if (matching->weight[i] < least_whole)
			return true;
	}
	return false;
}

static void
keep_heavy_edges(MrEdges *matching, double least_whole, uint8 *rule)
{
	int64 count = matching->count;

	matching->count = 0;
	for (int64 i = 0; i < count; i++)
	{
		MrEdge edge = matching->edge[i];

		if (matching->weight[i] < least_whole)
			continue;
		rule[mr_low(edge)] = rule[mr_high(edge)] = MR_MUST_NOT_PAIR;
		mr_edges_append(matching, edge, matching->weight[i]);
	}
}

static void
add_layer(Layers *layers, MrEdges *matching)
{
	double heaviest = mr_greatest_admitted(layers->run, layers->edges, &layers->terms);
	MrEdges layer;

	layers->terms.scale = mr_dual_scale(heaviest, MR_VALUE_BITS);
	layer = match_layer(layers, NULL);
	for (int64 i = 0; i < layer.count; i++)
		mr_edges_append(matching, layer.edge[i], layer.weight[i]);
	mr_edges_free(&layer);
	mr_edges_normalize(layers->budget, matching);
}

static MrEdges
match_in_layers(Layers *layers, double heaviest, double *price)
{
	uint8 *rule = NULL;
	MrEdges matching;

	layers->terms = (MrBlossomTerms){.scale = mr_dual_scale(heaviest, MR_VALUE_BITS),
									 .floor = {[MR_MUST_NOT_PAIR] = MR_PROHIBITIVE_DUAL}};
	matching = match_layer(layers, price);
	for (int count = 1; layers->edges || count < MOST_PRICED_LAYERS; count++)
	{
		double least_whole = mr_unit_of(&layers->terms.scale) / DBL_EPSILON;

		if (!has_rounded_edge(&matching, least_whole))
			break;
		if (rule == NULL)
			layers->terms.rule = rule = mr_array0(layers->budget, uint8, layers->vertex_count);
		keep_heavy_edges(&matching, least_whole, rule);
		add_layer(layers, &matching);
	}
	mr_free(rule);
	return matching;
}

MrEdges
mr_blossom_match_edges(MrBudget *budget, uint32 vertex_count, const MrEdges *edges, double *price)
{
	double heaviest = 0;

	for (int64 i = 0; i < edges->count; i++)
		heaviest = Max(heaviest, edges->weight[i]);
	return match_in_layers(&(Layers){NULL, edges, budget, vertex_count}, heaviest, price);
}

MrEdges
mr_blossom_match_rows(MrRun *run, double *price)
{
	mr_edges_free(&run->first_sample.edges);
	return match_in_layers(&(Layers){run, NULL, run->budget, run->ids.count}, run->totals.heaviest,
						   price);
}
