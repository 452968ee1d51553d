/*
 * partition.c
 *	  The route for a window's partition: each scan reads its spool again.
 */
#include "postgres.h"

#include "engine/routes/spools/partition.h"

static MrColumn id_column = {.name = "id", .declared_type = INT8OID, .type = {INT8OID}};
static MrColumn weight_column = {.name = "weight", .declared_type = FLOAT8OID, .type = {FLOAT8OID}};

static inline void
feed_row(MrReader *reader, const MrSpooledRow *row)
{
	NullableDatum columns[3] = {
		{Int64GetDatum(row->id[0])}, {Int64GetDatum(row->id[1])}, {Float8GetDatum(row->weight)}};

	if (unlikely(isnan(row->weight)))
	{
		columns[0].isnull = (mr_double_bits(row->weight) & 1) != 0;
		columns[1].isnull = (mr_double_bits(row->weight) & 2) != 0;
		columns[2].isnull = true;
	}
	mr_read_row(reader, columns);
}

static void
feed_spool(const MrSource *source, MrReader *reader)
{
	MrSpooledRow chunk[MR_BATCH_ROWS];
	int64 offset = 0;
	int count;

	mr_reader_set_types(reader, (Oid[3]){INT8OID, INT8OID, FLOAT8OID});
	while ((count = mr_tape_read_next(source->feed_argument, &offset, chunk, sizeof(MrSpooledRow),
									  MR_BATCH_ROWS)) > 0)
	{
		for (int i = 0; i < count; i++)
			feed_row(reader, &chunk[i]);
	}

	/* A row with a NULL gets a NULL for its answer, and so needs no warning. */
	reader->skipped_rows = 0;
}

void
mr_feed_from_spool(MrSource *source, MrTape *spool, MrWeightRole role)
{
	source->column[0] = source->column[1] = &id_column;
	source->column[2] = role == MR_NO_WEIGHT ? NULL : &weight_column;
	source->format.id_class[0] = source->format.id_class[1] = MR_ID_INTEGER;
	source->format.weight_role = role;
	source->format.weight_scale = 1;
	source->feed = feed_spool;
	source->feed_argument = spool;
}

static void
stream_partition(MrRoute *route, MrReader *reader)
{
	route->source->feed(route->source, reader);
}

const MrRouteMethods mr_partition_route = {.fold = mr_fold_by_streaming,
										   .stream = stream_partition};
