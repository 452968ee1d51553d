/*
 * schedule.c
 *	  How set cover and coverage choose their kernels, when one cannot hold everything.
 */
#include "postgres.h"

#include "problems/set_cover/kernel/schedule.h"

/* The first level takes a kernel, at two scans, for each time that the rows go into this many. */
#define ROW_ALLOWANCE INT64CONST(16000000)
#define MAX_KERNELS 16

/* The first level's steps go into at least this many shares, since a large input's scans cost
 * enough. */
#define MIN_SHARES 8

MrKernelSchedule
mr_schedule_kernels(const MrRun *run, int level)
{
	int64 work = mr_work_of_level(level);
	int64 kernels = Max(Min(ROW_ALLOWANCE * work / run->totals.edge_rows, MAX_KERNELS), 1);

	return (MrKernelSchedule){
		(int) kernels, (double) work / (double) Max(kernels, Min(MIN_SHARES * work, MAX_KERNELS))};
}

/* A sample of everything needs its own bytes twice over, to be sorted. */
void
mr_note_memory_for_one_kernel(MrRun *run)
{
	mr_note_memory_wanted(run, run->budget->used + MR_MB +
								   MR_KERNEL_STATE_BYTES * (int64) run->ids.count +
								   (2 * mr_sampled_edge_bytes(false) + 1) * run->totals.edge_rows);
}

/* It starts anywhere, so that no set is always among those left without room. */
bool
mr_fix_sets(const MrRun *run, const bool *chosen, double freed_share, int64 limit, MrRandom *random,
			bool *is_fixed)
{
	uint32 set_count = run->ids.side[0].count;
	uint32 set = mr_random_below(random, set_count);
	int64 room = run->totals.edge_rows <= limit ? limit : limit / 2;
	bool any = false;

	for (uint32 i = 0; i < set_count; i++, set = set + 1 < set_count ? set + 1 : 0)
	{
		int64 size = Min(run->vertices.degree[set], run->ids.side[1].count);

		is_fixed[set] = chosen[set] && (size > room || mr_random_fraction(random) >= freed_share);
		room -= chosen[set] && !is_fixed[set] ? size : 0;
		any |= is_fixed[set];
	}
	return any;
}

void
mr_rank_around_fixed_sets(MrRanking *ranking, const bool *is_fixed)
{
	MrRun *run = ranking->run;
	uint32 set_count = run->ids.side[0].count;
	uint32 *value;
	uint64 *covered;

	mr_ranking_reset(ranking, MR_UNRANKED);
	if (is_fixed == NULL)
		return;
	value = mr_array0(run->budget, uint32, run->ids.count);
	for (uint32 set = 0; set < set_count; set++)
		value[set] = is_fixed[set];
	covered = mr_fetch_tally(run, MR_REFINE, value);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (v < set_count ? is_fixed[v] : covered[v] > 0)
			ranking->level[v] = MR_DEAD;
	}
	mr_free(covered);
	mr_free(value);
}

/* Ranks a set by its load over its weight, to three digits, with random ties.  Never 0. */
static uint32
promise_key(double load, double weight, MrRandom *random)
{
	return (~(uint32) (mr_ratio_key(load, weight) >> 32) | 0x3ff) - mr_random_below(random, 0x3ff);
}

MrSample
mr_fetch_promising_sets(MrRanking *ranking, const bool *chosen, const double *load,
						const double *weight, int64 limit, MrRandom *random)
{
	for (uint32 set = 0; set < ranking->run->ids.side[0].count; set++)
	{
		if (ranking->level[set] != MR_DEAD)
			mr_rank(ranking, set, chosen[set] ? 0 : promise_key(load[set], weight[set], random));
	}
	return mr_fetch_ranked(ranking, MR_REFINE, MR_BY_FIRST_END, limit, NULL).sample;
}

bool
mr_holds_freed_sets(const MrRanking *ranking, const bool *chosen)
{
	for (uint32 place = ranking->held; place < ranking->count; place++)
	{
		if (chosen[mr_ranked(ranking, place)])
			return false;
	}
	return true;
}

void
mr_adopt_choice(const MrRanking *ranking, const MrCoverKernel *kernel, bool *chosen)
{
	for (uint32 place = 0; place < ranking->held; place++)
		chosen[mr_ranked(ranking, place)] = false;
	for (uint32 set = 0; set < kernel->set_count; set++)
		chosen[kernel->set_origin[set]] = kernel->chosen[set];
}
