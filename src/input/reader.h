/*
 * reader.h
 *	  Turns rows into batches of keys and weights, under the input rules.
 *
 * The same reader runs in the backend, in parallel workers and on shards.
 */
#ifndef MR_READER_H
#define MR_READER_H

#include "catalog/pg_type.h"
#include "lib/stringinfo.h"

#include "input/types.h"

/* Enough rows that the cache misses of their lookups overlap. */
#define MR_BATCH_ROWS 256

/* Long ids end a batch early, so that its memory is bounded. */
#define MR_BATCH_LABEL_BYTES (32 * MR_KB)

/* What the third column means. */
typedef enum MrWeightRole
{
	MR_NO_WEIGHT,
	MR_EDGE_WEIGHT,

	/* Of an assignment.  A batch has gains of either sign, so that heavier is still better. */
	MR_EDGE_COST,
	MR_EDGE_SCORE,
	MR_ZERO_COST, /* there is no column */

	/* Of the first column's id.  All but the first of these are only in lists. */
	MR_VERTEX_WEIGHT,
	MR_SIGNED_VERTEX_WEIGHT, /* below 0 counts as 0 */
	MR_CAPACITY,
	MR_LIMITS, /* a maximum, and in the second column a minimum; NULL is read as NaN */
} MrWeightRole;

/* How to read a row.  It travels in the broadcast, so its fields have fixed widths. */
typedef struct MrRowFormat
{
	uint64 salt[2];		 /* of each id column's keys */
	double weight_scale; /* 1 or MR_WEIGHT_SCALE; capacities and limits are never scaled */
	uint32 id_class[2];
	uint32 weight_role;
	uint32 bipartite;
	uint32 single_id; /* rows have no second id */
	uint32 encoding;  /* of text ids */
} MrRowFormat;

/* Only the first scan sees rows that are not edges: their ids are still vertices. */
typedef enum MrRowKind
{
	MR_ROW_SOURCE_ONLY = 1,
	MR_ROW_TARGET_ONLY = 2,
	MR_ROW_BOTH_IDS = 3,
	MR_ROW_LOOP,
	MR_ROW_EDGE,
} MrRowKind;

typedef struct MrBatch
{
	int count;
	uint64 key[2][MR_BATCH_ROWS];
	double weight[MR_BATCH_ROWS];
	double minimum[MR_BATCH_ROWS]; /* only for MR_LIMITS */
	uint8 kind[MR_BATCH_ROWS];
	uint32 label_at[2][MR_BATCH_ROWS]; /* offset of an MrLabel in "labels" */
	uint32 row_number[MR_BATCH_ROWS];  /* shared by the members of one array */
	StringInfoData labels;

	/* Filled by the engine. */
	uint32 vertex[2][MR_BATCH_ROWS];
	uint64 hash[MR_BATCH_ROWS];
} MrBatch;

typedef void (*MrBatchSink)(void *argument, MrBatch *batch);

typedef struct MrReader
{
	MrRowFormat format;
	MrType type[3];
	double money_units; /* in one of the currency */
	bool is_plain;		/* int4 or int8 ids, and nothing or a float8 edge weight */
	bool keeps_every_row;
	bool keeps_labels[2];
	int64 rows;
	int64 skipped_rows;
	int64 paged_rows; /* those that came straight from a page */
	MrBatchSink sink;
	MrBatchSink peek; /* if set, sees the batch each time it grows but is not yet full */
	void *peek_argument;
	void *sink_argument;
	MrBatch batch;
} MrReader;

extern void mr_reader_init(MrReader *reader, const MrRowFormat *format, MrBatchSink sink,
						   void *sink_argument);

/* Must precede the first row.  Refuses types that do not suit the format. */
extern void mr_reader_set_types(MrReader *reader, const Oid types[3]);
extern void mr_reader_flush(MrReader *reader);
extern void mr_read_any_row(MrReader *reader, const NullableDatum columns[3]);

static inline bool
mr_has_weight_column(const MrRowFormat *format)
{
	return format->weight_role != MR_NO_WEIGHT && format->weight_role != MR_ZERO_COST;
}

static inline bool
mr_weighs_edges(const MrRowFormat *format)
{
	return format->weight_role >= MR_EDGE_WEIGHT && format->weight_role <= MR_ZERO_COST;
}

static inline bool
mr_has_signed_weights(const MrRowFormat *format)
{
	return format->weight_role >= MR_EDGE_COST && format->weight_role <= MR_ZERO_COST;
}

/* Whether a reader could have given an edge this weight. */
static inline bool
mr_is_edge_weight(const MrRowFormat *format, double weight)
{
	double limit = MR_MAX_WEIGHT * format->weight_scale;

	return weight <= limit && (weight > 0 || (weight >= -limit && mr_has_signed_weights(format)));
}

static inline const MrLabel *
mr_batch_label(const MrBatch *batch, int column, int row)
{
	return (const MrLabel *) (batch->labels.data + batch->label_at[column][row]);
}

static inline void
mr_batch_keep_label(MrBatch *batch, int column, int row, const char *bytes, uint32 length)
{
	StringInfo labels = &batch->labels;
	int size = (int) INTALIGN(offsetof(MrLabel, bytes) + length);
	MrLabel *label;

	if (labels->len + size >= labels->maxlen)
		enlargeStringInfo(labels, size);
	label = (MrLabel *) (labels->data + labels->len);
	label->length = length;
	memcpy(label->bytes, bytes, length);
	batch->label_at[column][row] = labels->len;
	labels->len += size;
}

/* The common row takes this short way.  It may leak into the current memory context. */
static inline void
mr_read_row(MrReader *reader, const NullableDatum columns[3])
{
	if (likely(reader->is_plain && !columns[0].isnull && !columns[1].isnull))
	{
		MrBatch *batch = &reader->batch;
		int64 source = reader->type[0].base == INT8OID ? DatumGetInt64(columns[0].value)
													   : DatumGetInt32(columns[0].value);
		int64 target = reader->type[1].base == INT8OID ? DatumGetInt64(columns[1].value)
													   : DatumGetInt32(columns[1].value);
		double weight = 1;

		if (reader->format.weight_role != MR_NO_WEIGHT)
			weight = columns[2].isnull ? 0 : DatumGetFloat8(columns[2].value);
		if (likely(source != target && weight > 0 && weight <= MR_MAX_WEIGHT))
		{
			batch->key[0][batch->count] = mr_integer_key(source, reader->format.salt[0]);
			batch->key[1][batch->count] = mr_integer_key(target, reader->format.salt[1]);
			batch->weight[batch->count] = reader->format.weight_role == MR_EDGE_COST
											  ? -weight * reader->format.weight_scale
											  : weight * reader->format.weight_scale;
			batch->kind[batch->count] = MR_ROW_EDGE;
			reader->rows++;
			if (++batch->count == MR_BATCH_ROWS)
				mr_reader_flush(reader);
			else if (reader->peek)
				reader->peek(reader->peek_argument, batch);
			return;
		}
	}
	mr_read_any_row(reader, columns);
}

#endif
