/*
 * run.c
 *	  The beginning and the end of a call.
 */
#include "postgres.h"

#include <math.h>

#include "commands/tablespace.h"
#include "miscadmin.h"

#include "engine/routes/choose.h"
#include "engine/run.h"

void
mr_run_begin(MrRun *run)
{
	int64 max_memory = mr_max_memory * MR_KB;

	run->base_header.sizing =
		(MrSizing){Min(work_mem * MR_KB, max_memory), max_memory, MR_PAPER_FLOOR, run->mu};
	run->floor_per_vertex = run->effort > 0 ? MR_REFINED_FLOOR : MR_PAPER_FLOOR;
	run->budget = mr_budget_create(CurrentMemoryContext, run->base_header.sizing.work_memory);
	run->proof = (MrProof){.bound = NAN, .guarantee = NAN};
	PrepareTempTablespaces();
	if (run->source->feed == NULL)
		(void) SPI_connect();
	run->route = mr_route_open(run->source, run->schema);
}

void
mr_run_end(MrRun *run)
{
	mr_route_close(run->route);
	if (run->source->feed == NULL)
		(void) SPI_finish();
}

char *
mr_vertex_name(const MrRun *run, uint32 vertex)
{
	const MrRowFormat *format = &run->base_header.format;
	int side = mr_side_of(&run->ids, vertex);

	if (run->name_vertex)
		return run->name_vertex(run, vertex);
	return mr_id_to_cstring(format->id_class[side],
							mr_key_integer(mr_key_of(&run->ids, vertex), format->salt[side]),
							mr_label_of(&run->ids, vertex));
}
