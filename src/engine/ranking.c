/*
 * ranking.c
 *	  An order of vertices, and the scans that fetch as many of the first as fit.
 */
#include "postgres.h"

#include "engine/ranking.h"

MrRanking
mr_ranking_create(MrRun *run)
{
	return (MrRanking){.run = run,
					   .level = mr_array(run->budget, uint16, run->ids.count),
					   .order = mr_array(run->budget, uint64, run->ids.count)};
}

void
mr_ranking_free(MrRanking *ranking)
{
	mr_free(ranking->level);
	mr_free(ranking->order);
}

void
mr_ranking_reset(MrRanking *ranking, uint16 level)
{
	ranking->count = 0;
	for (uint32 v = 0; v < ranking->run->ids.count; v++)
		ranking->level[v] = level;
}

MrFindings
mr_fetch_ranked(MrRanking *ranking, MrStage stage, MrSampleOrder order, int64 limit,
				const uint32 *value)
{
	MrScan scan = {.stage = stage,
				   .sample = {.limit = limit, .order = order},
				   .level = ranking->level,
				   .value = value};
	MrFindings found;

	mr_sort(ranking->run->budget, ranking->order, NULL, ranking->count);
	for (uint32 place = 0; place < ranking->count; place++)
		ranking->level[mr_ranked(ranking, place)] = mr_level(place);
	found = mr_scan(ranking->run, &scan);
	ranking->cutoff = found.sample.cutoff;
	ranking->held = ranking->count;
	if (ranking->cutoff <= mr_level(ranking->count))
		ranking->held = (uint32) mr_level_start(ranking->cutoff);
	return found;
}

uint64 *
mr_fetch_tally(MrRun *run, MrStage stage, const uint32 *value)
{
	return mr_scan(run, &(MrScan){.stage = stage, .value = value}).tally;
}
