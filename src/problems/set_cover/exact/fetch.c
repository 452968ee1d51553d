/*
 * fetch.c
 *	  Reads all the rows of a few sets into one word for each element.
 */
#include "postgres.h"

#include "engine/ranking.h"
#include "problems/set_cover/exact/classes.h"
#include "problems/set_cover/exact/fetch.h"

typedef struct Reading
{
	uint32 *sets_of;
	uint32 set_count;
} Reading;

static void
add_batch(void *argument, MrBatch *batch)
{
	const Reading *reading = argument;

	for (int i = 0; i < batch->count; i++)
		reading->sets_of[batch->vertex[1][i] - reading->set_count] |=
			mr_only_set(batch->vertex[0][i]);
}

static void
fetch_in_rounds(MrRun *run, const Reading *reading)
{
	MrRanking ranking = mr_ranking_create(run);
	int64 limit = mr_kernel_limit(run, 0, false);

	for (uint32 first = 0; first < reading->set_count; first += ranking.held)
	{
		MrEdges held;

		mr_ranking_reset(&ranking, MR_UNRANKED);
		for (uint32 set = 0; set < first; set++)
			ranking.level[set] = MR_DEAD;
		for (uint32 set = first; set < reading->set_count; set++)
			mr_rank(&ranking, set, 0);
		held = mr_fetch_ranked(&ranking, MR_ROUND, MR_BY_FIRST_END, limit, NULL).sample.edges;
		for (int64 i = 0; i < held.count; i++)
			reading->sets_of[mr_high(held.edge[i]) - reading->set_count] |=
				mr_only_set(mr_low(held.edge[i]));
		mr_edges_free(&held);
	}
	mr_ranking_free(&ranking);
}

/* Rows that are fed to the call are in this process already, and need no sample. */
uint32 *
mr_fetch_sets_of_elements(MrRun *run)
{
	Reading reading = {mr_array0(run->budget, uint32, run->ids.side[1].count),
					   run->ids.side[0].count};

	if (run->totals.edge_rows == 0)
		return reading.sets_of;
	if (run->source->feed)
		(void) mr_scan(
			run,
			&(MrScan){.stage = MR_ROUND, .row_sink = add_batch, .row_sink_argument = &reading});
	else
		fetch_in_rounds(run, &reading);
	return reading.sets_of;
}
