/*
 * local_ratio.c
 *	  Weighted set cover by local ratio: Algorithm 1.
 *
 * Each round samples uncovered elements with all their sets.  Reducing one takes
 * the least remaining weight among its sets from each of them, and those left
 * with nothing join the cover.  What it took is its price in the certificate.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/ranking.h"
#include "problems/set_cover/set_cover.h"
#include "problems/set_cover/cover.h"

/* What the census, the scan and the rounds keep for a vertex. */
#define STATE_BYTES 76

typedef struct LocalRatio
{
	MrRun *run;
	MrSetCover cover;
	double *remaining; /* by set */
} LocalRatio;

/* Returns the element's price. */
static double
reduce(LocalRatio *state, const uint32 *sets, uint32 count)
{
	double price = MR_MAX_SCALED_WEIGHT;

	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < count; i++)
	{
		if (state->cover.chosen[sets[i]])
			return 0;
		price = Min(price, state->remaining[sets[i]]);
	}
	for (uint32 i = 0; i < count; i++)
	{
		state->remaining[sets[i]] -= price;
		state->cover.chosen[sets[i]] = state->remaining[sets[i]] <= 0;
	}
	return price;
}

/* No one row shows whether its element is covered, so that takes a scan of its own. */
static void
rank_uncovered_elements(LocalRatio *state, MrRanking *ranking, bool is_first)
{
	MrRun *run = state->run;
	uint32 set_count = run->ids.side[0].count;
	uint64 *covered = NULL;

	if (!is_first)
	{
		uint32 *is_chosen = mr_array0(run->budget, uint32, run->ids.count);

		for (uint32 set = 0; set < set_count; set++)
			is_chosen[set] = state->cover.chosen[set];
		covered = mr_fetch_tally(run, MR_SETUP, is_chosen);
		mr_free(is_chosen);
	}
	mr_ranking_reset(ranking, MR_UNRANKED);
	for (uint32 element = set_count; element < run->ids.count; element++)
	{
		if (run->vertices.degree[element] > 0 && (is_first || covered[element] == 0))
			mr_rank(ranking, element, 0);
		else
			ranking->level[element] = MR_DEAD;
	}
	mr_free(covered);
}

static void
reduce_held_elements(LocalRatio *state, const MrRanking *ranking, MrEdges *memberships)
{
	MrRun *run = state->run;
	MrGraph graph = mr_graph_build(run->budget, run->ids.count, memberships);

	mr_edges_free(memberships);
	for (uint32 place = 0; place < ranking->held; place++)
	{
		uint32 element = mr_ranked(ranking, place);

		run->vertices.degree[element] = mr_degree(&graph, element);
		state->cover.price[element] =
			reduce(state, graph.neighbor + graph.first[element], mr_degree(&graph, element));
	}
	mr_graph_free(&graph);
}

static void
cover_memberships(LocalRatio *state)
{
	MrRun *run = state->run;
	MrRanking ranking = mr_ranking_create(run);
	int64 limit = mr_round_limit(run, STATE_BYTES, false);

	for (rank_uncovered_elements(state, &ranking, true); ranking.count > 0;
		 rank_uncovered_elements(state, &ranking, false))
	{
		MrSample sample = mr_fetch_ranked(&ranking, MR_ROUND, MR_BY_FIRST_END, limit, NULL).sample;

		reduce_held_elements(state, &ranking, &sample.edges);
		if (sample.is_complete)
			break;
	}
	for (uint32 element = run->ids.side[0].count; element < run->ids.count; element++)
		state->cover.frequency =
			Max(state->cover.frequency, Min(run->vertices.degree[element], run->ids.side[0].count));
	mr_ranking_free(&ranking);
}

static void
reduce_row(LocalRatio *state, const MrRow *row)
{
	MrRun *run = state->run;
	double price = reduce(state, row->members, row->member_count);

	if (price > 0)
		state->cover.certified_bound += mr_certify_price(
			run, mr_ids_add_guest(run->budget, &run->ids, row->key, mr_row_label(row)), price);
}

/* With a row for each element, as in the paper, the row itself shows whether it is covered. */
static void
cover_rows(LocalRatio *state)
{
	MrRun *run = state->run;
	uint16 *level = mr_array(run->budget, uint16, run->ids.count);
	MrRowSample sample;

	do
	{
		for (uint32 set = 0; set < run->ids.count; set++)
			level[set] = state->cover.chosen[set] ? MR_DEAD : 0;
		sample = mr_fetch_rows(run, MR_ROWS_BY_HASH, level);
		state->cover.frequency = Max(state->cover.frequency, sample.widest);
		for (int64 i = 0; i < sample.count; i++)
			reduce_row(state, sample.rows[i]);
		mr_row_sample_free(&sample);
	} while (!sample.is_complete);
	mr_free(level);
}

void
mr_solve_set_cover_by_local_ratio(MrRun *run, const MrSource *sets)
{
	LocalRatio state = {.run = run};
	bool is_lean = mr_start_set_cover(run, sets, 1, &state.cover);

	state.remaining = mr_array(run->budget, double, run->ids.side[0].count);
	memcpy(state.remaining, state.cover.weight, run->ids.side[0].count * sizeof(double));
	if (is_lean)
		cover_rows(&state);
	else if (mr_needs_rounds(&state.cover))
		cover_memberships(&state);
	mr_free(state.remaining);
	run->proof.guarantee = (double) state.cover.frequency;
	mr_finish_set_cover(run, &state.cover);
}
