/*
 * local_ratio.c
 *	  Weighted vertex cover by local ratio: Algorithm 1, where f is 2.
 *
 * An edge lives until an end is in the cover.  Reducing it takes the smaller of
 * its ends' remaining weights from both, and an end left with nothing joins the
 * cover.  What each edge took is its price in the certificate.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/scan.h"
#include "problems/independent_set/local_ratio.h"

/* What remains of the weight, a priced edge, the level, and a scan's copy of key and level. */
#define STATE_BYTES                                                                                \
	((int) (MR_SET_PROBLEM_BYTES + 2 * sizeof(double) + sizeof(MrEdge) + sizeof(uint64) +          \
			2 * sizeof(uint16)))

typedef struct LocalRatio
{
	double *remaining;
	uint16 *level; /* MR_DEAD for a vertex in the cover */
	MrEdges prices;
} LocalRatio;

static void
reduce_sample(LocalRatio *state, const MrEdges *sample)
{
	for (int64 i = 0; i < sample->count; i++)
	{
		uint32 ends[2] = {mr_low(sample->edge[i]), mr_high(sample->edge[i])};
		double price;

		CHECK_FOR_INTERRUPTS();
		if (state->level[ends[0]] == MR_DEAD || state->level[ends[1]] == MR_DEAD)
			continue;
		price = Min(state->remaining[ends[0]], state->remaining[ends[1]]);
		mr_edges_append(&state->prices, sample->edge[i], price);
		for (int end = 0; end < 2; end++)
		{
			state->remaining[ends[end]] -= price;
			if (state->remaining[ends[end]] <= 0)
				state->level[ends[end]] = MR_DEAD;
		}
	}
}

static void
reduce_until_no_edge_lives(MrRun *run, LocalRatio *state)
{
	MrSample sample = run->first_sample;
	MrScan round = {
		.stage = MR_ROUND,
		.sample = {.limit = mr_round_limit(run, STATE_BYTES, false), .order = MR_BY_HASH},
		.level = state->level};

	for (;;)
	{
		reduce_sample(state, &sample.edges);
		mr_edges_free(&sample.edges);
		if (sample.is_complete)
			break;
		round.sample.cursor = sample.next_cursor;
		sample = mr_scan(run, &round).sample;
	}
}

MrEdges
mr_cover_by_local_ratio(const MrSetProblem *problem, bool *is_left_out)
{
	MrRun *run = problem->run;
	LocalRatio state = {mr_array(run->budget, double, run->ids.count),
						mr_array(run->budget, uint16, run->ids.count),
						mr_edges_create(run->budget, run->ids.count, true)};

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		state.remaining[v] = problem->weight[v];
		state.level[v] = mr_is_barred(problem, v) ? MR_DEAD : 0;
	}
	reduce_until_no_edge_lives(run, &state);
	for (uint32 v = 0; is_left_out && v < run->ids.count; v++)
		is_left_out[v] = state.level[v] != MR_DEAD;
	mr_free(state.level);
	mr_free(state.remaining);
	return state.prices;
}
