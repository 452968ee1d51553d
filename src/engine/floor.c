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

static int64
floor_at(const MrRun *run, int64 per_vertex, int64 extra)
{
	return mr_floor(&(MrSizing){.floor_per_vertex = per_vertex}, run->ids.count,
					run->ids.pool.total_length + run->outside_id_bytes) +
		   extra;
}

bool
mr_floor_is_allowed(const MrRun *run, int64 per_vertex, int64 extra)
{
	return floor_at(run, per_vertex, extra) <= run->base_header.sizing.max_memory;
}

void
mr_refuse_floor(const MrRun *run, int64 vertices, int64 needed)
{
	int64 to_refine = (run->floor_per_vertex - run->base_header.sizing.floor_per_vertex) * vertices;

	ereport(
		ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
		errmsg("this call needs %s of memory, more than mrapprox.max_memory", show_size(needed)),
		errdetail("It keeps state for each of about %lld vertices of \"%s\".", (long long) vertices,
				  run->source->relation->name),
		to_refine >= MR_MB
			? errhint("Set mrapprox.max_memory to '%s', or to '%s' for the best answer.",
					  show_size(needed), show_size(needed + to_refine))
			: errhint("Set mrapprox.max_memory to '%s'.", show_size(needed)));
}

void
mr_settle_budget(MrRun *run, int64 extra)
{
	const MrSizing *sizing = &run->base_header.sizing;
	int64 needed = floor_at(run, sizing->floor_per_vertex, extra);
	int64 wanted = floor_at(run, run->floor_per_vertex, extra);

	if (needed > sizing->max_memory)
		mr_refuse_floor(run, run->ids.count, needed);
	run->budget->limit = Max(sizing->work_memory, Min(wanted, sizing->max_memory));
	if (wanted <= sizing->work_memory || run->has_noticed_floor)
		return;
	run->has_noticed_floor = true;
	if (wanted > sizing->max_memory)
		ereport(NOTICE, errmsg("refining the answer only as far as mrapprox.max_memory allows"),
				errdetail("The call uses up to %s for its %u vertices.",
						  show_size(sizing->max_memory), run->ids.count),
				errhint("Set mrapprox.max_memory to '%s' or more.", show_size(wanted)));
	else
		ereport(NOTICE, errmsg("using up to %s of memory, more than work_mem", show_size(wanted)),
				errdetail("The call keeps state for each of %u vertices.", run->ids.count),
				errhint("Set work_mem to '%s' or more.", show_size(wanted)));
}

void
mr_note_memory_wanted(MrRun *run, int64 bytes)
{
	run->wanted_memory = Max(run->wanted_memory, bytes);
}
