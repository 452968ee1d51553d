/*
 * floor.c
 *	  Raises a budget to what the vertices need, or refuses the call.
 */
#include "postgres.h"

#include "engine/run.h"

static char *
show_size(int64 bytes)
{
	return psprintf(INT64_FORMAT "MB", (bytes + MR_MB - 1) / MR_MB);
}

void
mr_refuse_floor(const MrRun *run, int64 vertices, int64 needed)
{
	ereport(
		ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
		errmsg("this call needs %s of memory, more than mrapprox.max_memory", show_size(needed)),
		errdetail("It keeps state for each of about %lld vertices of \"%s\".", (long long) vertices,
				  run->source->relation->name),
		run->effort > 0
			? errhint("Set mrapprox.max_memory to '%s', or pass effort => 0, which needs less.",
					  show_size(needed))
			: errhint("Set mrapprox.max_memory to '%s'.", show_size(needed)));
}

void
mr_settle_budget(MrRun *run, int64 extra)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 needed = mr_floor(sizing, run->ids.count, run->ids.pool.total_length) + extra;

	if (needed > sizing->max_memory)
		mr_refuse_floor(run, run->ids.count, needed);
	run->budget->limit = Max(sizing->work_memory, needed);
	if (needed > sizing->work_memory)
		ereport(NOTICE, errmsg("using up to %s of memory, more than work_mem", show_size(needed)),
				errdetail("The call keeps state for each of %u vertices.", run->ids.count),
				errhint("Set work_mem to '%s' or more.", show_size(needed)));
}
