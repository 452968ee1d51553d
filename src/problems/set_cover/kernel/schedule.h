/*
 * schedule.h
 *	  How set cover and coverage choose their kernels, when one cannot hold everything.
 */
#ifndef MR_COVER_SCHEDULE_H
#define MR_COVER_SCHEDULE_H

#include "engine/ranking.h"
#include "problems/set_cover/kernel/kernel.h"

/* For each set and element: a kernel, a part of it, a piece of that, and a search. */
#define MR_KERNEL_STATE_BYTES ((int) (3 * MR_COVER_KERNEL_BYTES + 6 * sizeof(double)))

/* What one level of effort adds to those below it. */
typedef struct MrKernelSchedule
{
	int kernels;
	double share_of_steps; /* for each, of what the first level has in all */
} MrKernelSchedule;

extern MrKernelSchedule mr_schedule_kernels(const MrRun *run, int level);
extern void mr_note_memory_for_one_kernel(MrRun *run);

/*
 * Frees about "freed_share" of the chosen sets, but no more than fill half of a kernel of
 * "limit" memberships, and fixes the others.  Returns whether it fixed any.
 */
extern bool mr_fix_sets(const MrRun *run, const bool *chosen, double freed_share, int64 limit,
						MrRandom *random, bool *is_fixed);

/* Empties the ranking.  The fixed sets, if any, are dead in it, and after a scan their elements. */
extern void mr_rank_around_fixed_sets(MrRanking *ranking, const bool *is_fixed);

/* Of the sets that are not dead: the chosen ones, and then the best by load over weight. */
extern MrSample mr_fetch_promising_sets(MrRanking *ranking, const bool *chosen, const double *load,
										const double *weight, int64 limit, MrRandom *random);

/* Whether the last fetch held every chosen set that is not dead. */
extern bool mr_holds_freed_sets(const MrRanking *ranking, const bool *chosen);

/* A freed set that is held but not in the kernel has no open element, and is dropped. */
extern void mr_adopt_choice(const MrRanking *ranking, const MrCoverKernel *kernel, bool *chosen);

#endif
