/*
 * progress.c
 *	  Tells the user how far a call has come.
 */
#include "postgres.h"

#include "engine/run.h"

bool mr_progress = false;

const char *
mr_stage_name(MrStage stage)
{
	static const char *const names[] = {"setup", "round", "refine"};

	return names[stage];
}

void
mr_announce_scan(const MrRun *run)
{
	const MrScanRecord *record = llast(run->scans);

	if (mr_progress)
		ereport(NOTICE, errmsg("scan %d (%s): %lld rows alive, %lld sampled, %d workers, %.3f s",
							   list_length(run->scans), mr_stage_name(record->stage),
							   (long long) record->rows_alive, (long long) record->rows_sampled,
							   record->workers, (double) record->microseconds / USECS_PER_SEC));
}

void
mr_note_progress(MrRun *run, double objective, double bound)
{
	run->objective_so_far = objective;
	run->bound_so_far = bound;
}
