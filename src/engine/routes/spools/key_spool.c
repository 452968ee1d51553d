/*
 * key_spool.c
 *	  The route for a costly view: the first scan writes the keys of its edges to a tape.
 *
 * If the tape would grow too large, every scan reads the view instead.  The route
 * also serves rows that must be read only once, where their keys are enough.
 */
#include "postgres.h"

#include "access/xact.h"
#include "optimizer/optimizer.h"
#include "storage/proc.h"
#include "utils/guc.h"

#include "core/files/tape.h"
#include "engine/routes/route.h"

/*
 * A view is costly if the planner expects this many times cpu_tuple_cost for each
 * row.  A plain scan takes about 2, and gains more from workers than from a copy.
 */
#define COSTLY_ROW 4

/* A view that costs less than this in all, in the same unit, is not worth a file. */
#define COSTLY_VIEW 50000

/* The copy is only a saving, so it leaves most of temp_file_limit, and of the disk, to others. */
#define SHARE_OF_FILE_LIMIT 8
#define MOST_BYTES (16 * MR_KB * MR_MB)

typedef struct KeySpool
{
	SPIPlanPtr plan;
	bool is_required; /* the rows must not be read twice */
	MrBudget *budget; /* its own, since the answer must not depend on the route */
	MrTape *tape;	  /* of batches: a count, both columns of keys, and any weights */

	/* Of the reader that is filling the tape. */
	int workers;
	bool has_weights;
	MrBatchSink sink;
	void *sink_argument;
} KeySpool;

static int64
allowed_bytes(void)
{
	return temp_file_limit < 0 ? MOST_BYTES : temp_file_limit * MR_KB / SHARE_OF_FILE_LIMIT;
}

static bool
is_costly_view(const MrRoute *route)
{
	Size row_bytes =
		2 * sizeof(uint64) + (mr_weighs_edges(&route->source->format) ? sizeof(double) : 0);
	double rows;
	double cost;

	if (route->source->relation->kind != RELKIND_VIEW)
		return false;
	mr_estimate(route->rows_plan, &rows, &cost);
	return cost > cpu_tuple_cost * Max(COSTLY_ROW * rows, COSTLY_VIEW) &&
		   rows * (double) row_bytes < (double) allowed_bytes();
}

/* Other ids may collide, and arrays may be read as whole rows: both need a second census. */
static bool
needs_one_census(const MrSource *source)
{
	for (int i = 0; i < 2; i++)
	{
		if (source->format.id_class[i] != MR_ID_INTEGER || source->column[i]->type.is_array)
			return false;
	}
	return true;
}

static bool
open_spool(MrRoute *route)
{
	bool is_required =
		route->has_remote_rows || !mr_is_repeatable(mr_analysis_of(route->rows_plan)->query_list);
	KeySpool *spool;

	if (is_required ? !needs_one_census(route->source) : !is_costly_view(route))
		return false;
	route->state = spool = palloc0(sizeof(KeySpool));
	spool->plan =
		is_required ? route->rows_plan : mr_prepare_rows(route->source, CURSOR_OPT_PARALLEL_OK);
	spool->is_required = is_required;
	spool->budget = mr_budget_create(CurrentMemoryContext, 0);
	return true;
}

static void
drop_tape(KeySpool *spool)
{
	mr_tape_free(spool->tape);
	spool->tape = NULL;
}

static void
write_edges(const KeySpool *spool, const MrBatch *batch)
{
	const uint64 *const columns[3] = {batch->key[0], batch->key[1], (const uint64 *) batch->weight};
	uint64 kept[MR_BATCH_ROWS];

	for (int column = 0; column < 2 + spool->has_weights; column++)
	{
		int count = 0;

		for (int i = 0; i < batch->count; i++)
		{
			kept[count] = columns[column][i];
			count += batch->kind[i] == MR_ROW_EDGE;
		}
		if (column == 0)
			mr_tape_write(spool->tape, &count, sizeof(count));
		mr_tape_write(spool->tape, kept, count * sizeof(uint64));
	}
}

/* The query's plan is out of reach here, but its workers share the backend's locks. */
static int
running_workers(void)
{
	LWLock *lock = LockHashPartitionLockByProc(MyProc);
	dlist_iter member;
	int others = 0;

	LWLockAcquire(lock, LW_SHARED);
	dlist_foreach (member, &MyProc->lockGroupMembers)
		others += member.cur != &MyProc->lockGroupLink;
	LWLockRelease(lock);
	return others;
}

static void
write_and_pass_on(void *argument, MrBatch *batch)
{
	KeySpool *spool = argument;

	if (spool->tape && !spool->is_required &&
		mr_tape_length(spool->tape) + (int64) sizeof(MrBatch) > allowed_bytes())
		drop_tape(spool);
	if (spool->tape)
		write_edges(spool, batch);
	if (IsInParallelMode())
		spool->workers = Max(spool->workers, running_workers());
	spool->sink(spool->sink_argument, batch);
}

static void
read_view(const KeySpool *spool, MrReader *reader)
{
	mr_execute(spool->plan, NULL, mr_read_slot, &(MrSlotReader){reader});
	mr_reader_flush(reader);
}

static void
read_view_onto_tape(KeySpool *spool, MrReader *reader)
{
	spool->tape = mr_tape_create(spool->budget, MR_TAPE_BUFFER);
	spool->has_weights = mr_weighs_edges(&reader->format);
	spool->sink = reader->sink;
	spool->sink_argument = reader->sink_argument;
	reader->sink = write_and_pass_on;
	reader->sink_argument = spool;
	read_view(spool, reader);
	reader->sink = spool->sink;
	reader->sink_argument = spool->sink_argument;
}

static void
replay(const KeySpool *spool, MrReader *reader)
{
	MrBatch *batch = &reader->batch;

	for (int64 offset = 0; mr_tape_read_next(spool->tape, &offset, &batch->count, sizeof(int), 1);)
	{
		for (int column = 0; column < 2; column++)
			(void) mr_tape_read_next(spool->tape, &offset, batch->key[column], sizeof(uint64),
									 batch->count);
		if (spool->has_weights)
			(void) mr_tape_read_next(spool->tape, &offset, batch->weight, sizeof(double),
									 batch->count);
		for (int i = 0; !spool->has_weights && i < batch->count; i++)
			batch->weight[i] = reader->format.weight_scale;
		mr_reader_flush(reader);
	}
}

/* A sink fills temporary files of its own, and may need all of temp_file_limit for them. */
static void
fold_from_spool(MrRoute *route, MrGathering *gathering)
{
	KeySpool *spool = route->state;
	MrFold *fold = gathering->fold;
	const MrRequestHeader *header = &fold->request.header;

	if (header->is_census || (fold->row_sink && temp_file_limit >= 0 && !spool->is_required))
		drop_tape(spool);
	if (spool->tape)
		replay(spool, &fold->reader);
	else if (header->is_census && header->unlisted_columns == 0)
	{
		read_view_onto_tape(spool, &fold->reader);
		gathering->workers = spool->workers;
	}
	else
		read_view(spool, &fold->reader);
}

static void
close_spool(MrRoute *route)
{
	drop_tape(route->state);
}

const MrRouteMethods mr_key_spool_route = {
	.open = open_spool, .fold = fold_from_spool, .folds_into_sink = true, .close = close_spool};
