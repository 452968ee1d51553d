/*
 * vertex_cover.c
 *	  Weighted vertex cover by local ratio: Algorithm 1, where f is 2.
 *
 * An edge lives until an end is in the cover.  Reducing it takes the smaller of
 * its ends' remaining weights from both, and an end left with nothing joins the
 * cover.  What each edge took is its price in the certificate.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/start.h"
#include "problems/independent_set/independent_set.h"
#include "problems/independent_set/bounds/edge_prices.h"
#include "problems/independent_set/refine.h"

#define STATE_BYTES 64

typedef struct Cover
{
	MrRun *run;
	double *weight;
	bool *is_left_out;
	MrEdges prices;
} Cover;

static void
reduce_sample(Cover *cover, const MrEdges *sample, double *remaining, uint16 *level)
{
	for (int64 i = 0; i < sample->count; i++)
	{
		uint32 ends[2] = {mr_low(sample->edge[i]), mr_high(sample->edge[i])};
		double price;

		CHECK_FOR_INTERRUPTS();
		if (level[ends[0]] == MR_DEAD || level[ends[1]] == MR_DEAD)
			continue;
		price = Min(remaining[ends[0]], remaining[ends[1]]);
		mr_edges_append(&cover->prices, sample->edge[i], price);
		for (int end = 0; end < 2; end++)
		{
			remaining[ends[end]] -= price;
			if (remaining[ends[end]] <= 0)
				level[ends[end]] = MR_DEAD;
		}
	}
}

static void
reduce_until_no_edge_lives(Cover *cover)
{
	MrRun *run = cover->run;
	double *remaining = mr_array(run->budget, double, run->ids.count);
	uint16 *level = mr_array(run->budget, uint16, run->ids.count);
	MrSample sample = run->first_sample;
	MrScan round = {
		.stage = MR_ROUND,
		.sample = {.limit = mr_round_limit(run, STATE_BYTES, false), .order = MR_BY_HASH},
		.level = level};

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		remaining[v] = cover->weight[v];
		level[v] = run->vertices.has_loop[v] ? MR_DEAD : 0;
	}
	for (;;)
	{
		reduce_sample(cover, &sample.edges, remaining, level);
		mr_edges_free(&sample.edges);
		if (sample.is_complete)
			break;
		round.sample.cursor = sample.next_cursor;
		sample = mr_scan(run, &round).sample;
	}
	for (uint32 v = 0; v < run->ids.count; v++)
		cover->is_left_out[v] = level[v] != MR_DEAD;
	mr_free(level);
	mr_free(remaining);
}

/* Without the loops, which every cover pays for alike. */
static double
weight_of_choices(const Cover *cover)
{
	double total = 0;

	for (uint32 v = 0; v < cover->run->ids.count; v++)
		total += cover->is_left_out[v] || cover->run->vertices.has_loop[v] ? 0 : cover->weight[v];
	return total;
}

static void
improve_prices(const MrKernel *kernel, void *argument)
{
	Cover *cover = argument;
	MrEdges prices = mr_pack_edges(
		kernel, cover->weight,
		mr_allowance(cover->run->effort, 1000 + mr_arc_count(&kernel->graph), 200, 40000000, 0));

	if (mr_edges_total_weight(&prices) <= mr_edges_total_weight(&cover->prices))
	{
		mr_edges_free(&prices);
		return;
	}
	mr_edges_free(&cover->prices);
	cover->prices = prices;
}

/*
 * The search adds whole numbers, so that its sums are exact.  A vertex heavier
 * than the whole cover is never worth taking, however much heavier it is.
 */
static uint32 *
whole_weights(const Cover *cover, double cover_weight)
{
	MrRun *run = cover->run;
	uint32 *whole = mr_array(run->budget, uint32, run->ids.count);
	double top = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
		top = Max(top, Min(cover->weight[v], 2 * cover_weight));
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		double fraction = cover->weight[v] < top ? cover->weight[v] / top : cover->weight[v] > 0;

		whole[v] = run->vertices.has_loop[v] ? 0 : 1 + (uint32) (fraction * PG_INT32_MAX);
	}
	return whole;
}

/* What a cover leaves out is independent, and it has no redundant vertex if that is maximal. */
static void
refine(Cover *cover)
{
	uint32 *whole = whole_weights(cover, weight_of_choices(cover));

	mr_refine_independent_set(cover->run, whole, cover->is_left_out, improve_prices, cover);
	mr_free(whole);
}

static void
give_answer(const Cover *cover)
{
	MrRun *run = cover->run;
	double loops = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (!cover->is_left_out[v])
			mr_emit(run, v, MR_NONE, cover->weight[v], run->ids.count);
		if (run->vertices.has_loop[v])
		{
			loops += cover->weight[v];
			mr_certify(run, v, v, cover->weight[v]);
		}
	}
	for (int64 i = 0; i < cover->prices.count; i++)
		mr_certify(run, mr_source(cover->prices.edge[i]), mr_target(cover->prices.edge[i]),
				   cover->prices.weight[i]);
	run->proof.objective = loops + weight_of_choices(cover);
	run->proof.bound = Min(loops + mr_edges_total_weight(&cover->prices), run->proof.objective);
	run->proof.guarantee = 2;
}

void
mr_solve_vertex_cover(MrRun *run, const MrSource *vertices)
{
	Cover cover = {.run = run};

	mr_start(run,
			 &(MrCensusPlan){.order = MR_BY_HASH, .lists = {vertices}, .lists_add_vertices = true});
	cover.weight = mr_take_weights(run, vertices);
	cover.is_left_out = mr_array(run->budget, bool, run->ids.count);
	cover.prices = mr_edges_create(run->budget, run->ids.count, true);
	reduce_until_no_edge_lives(&cover);
	if (run->effort > 0 && run->totals.edge_rows > 0)
		refine(&cover);
	give_answer(&cover);
}
