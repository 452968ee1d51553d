/*
 * answers.c
 *	  Joins a solver's results to the rows of the partition.
 *
 * It is a hash join.  Only an edge colouring can have more results than the budget
 * holds, one for every row, and those are joined by sorting.
 */
#include "postgres.h"

#include "catalog/pg_operator.h"
#include "common/pg_prng.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/tuplesort.h"

#include "api/windows/answers.h"

/* With more buckets, a row that has no result meets fewer that are not its own. */
#define BUCKETS_PER_RESULT 4
#define HASHED_RESULT_BYTES                                                                        \
	((int64) (sizeof(MrSpooledRow) + (1 + BUCKETS_PER_RESULT) * sizeof(uint32)))

/* A link is a place among the results plus 1, or 0 at the end of a chain. */
typedef struct ResultTable
{
	MrSpooledRow *results;
	uint32 *next;
	uint32 *buckets;
	uint32 bucket_count;
	uint64 salt;
} ResultTable;

/* Sorts triples of integers. */
typedef struct Sorter
{
	Tuplesortstate *state;
	TupleTableSlot *in;
	TupleTableSlot *out;
} Sorter;

void
mr_spool_result(MrRun *run, MrResultRow row, int64 expected)
{
	int64 ids[2] = {0, 0};

	for (int end = 0; end < 2 && row.vertex[end] != MR_NONE; end++)
		ids[end] = mr_key_integer(mr_key_of(&run->ids, row.vertex[end]),
								  run->base_header.format.salt[end]);
	mr_spool(((MrPartition *) run)->results, ids[0], ids[1], row.value[0]);
}

static int64
count_of(const MrTape *rows)
{
	return mr_tape_length(rows) / (int64) sizeof(MrSpooledRow);
}

/* Within one group a pair has no direction, so its lower id is put first. */
static int
read_rows(const MrPartition *partition, MrAnswerKind kind, MrTape *tape, int64 *offset,
		  MrSpooledRow *rows, int limit)
{
	int count = mr_tape_read_next(tape, offset, rows, sizeof(MrSpooledRow), limit);

	if (partition->source.format.bipartite || kind == MR_IS_CHOSEN || kind == MR_VERTEX_COLOR)
		return count;
	for (int i = 0; i < count; i++)
	{
		int64 lower = Min(rows[i].id[0], rows[i].id[1]);

		rows[i].id[1] = Max(rows[i].id[0], rows[i].id[1]);
		rows[i].id[0] = lower;
	}
	return count;
}

static inline uint32 *
bucket_of(const ResultTable *table, const MrSpooledRow *row)
{
	uint64 hash = mr_mix(mr_mix((uint64) row->id[0] + table->salt) + (uint64) row->id[1]);

	return &table->buckets[mr_scale(hash, table->bucket_count)];
}

static ResultTable
hash_results(const MrPartition *partition, MrAnswerKind kind)
{
	uint32 count = (uint32) count_of(partition->results);
	ResultTable table = {.results = mr_array(partition->budget, MrSpooledRow, count),
						 .next = mr_array(partition->budget, uint32, count),
						 .bucket_count = BUCKETS_PER_RESULT * count + 1,
						 .salt = pg_prng_uint64(&pg_global_prng_state)};
	int64 offset = 0;

	table.buckets = mr_array0(partition->budget, uint32, table.bucket_count);
	for (uint32 i = 0; i < count;)
	{
		for (uint32 end = i + read_rows(partition, kind, partition->results, &offset,
										&table.results[i], MR_BATCH_ROWS);
			 i < end; i++)
		{
			uint32 *bucket = bucket_of(&table, &table.results[i]);

			table.next[i] = *bucket;
			*bucket = i + 1;
		}
	}
	return table;
}

static inline int32
answer_row(ResultTable *table, MrAnswerKind kind, const MrSpooledRow *row)
{
	bool is_color = kind == MR_VERTEX_COLOR || kind == MR_EDGE_COLOR;

	if (isnan(row->weight))
		return MR_NULL_ANSWER;
	for (uint32 *link = bucket_of(table, row); *link != 0; link = &table->next[*link - 1])
	{
		const MrSpooledRow *result = &table->results[*link - 1];

		if (result->id[0] != row->id[0] || result->id[1] != row->id[1] ||
			(kind == MR_IS_CHOSEN_PAIR && result->weight != row->weight))
			continue;
		if (kind == MR_IS_CHOSEN_PAIR || kind == MR_EDGE_COLOR)
			*link = table->next[*link - 1];
		return is_color ? (int32) result->weight : true;
	}
	return is_color ? MR_NULL_ANSWER : false;
}

static void
join_by_hashing(const MrPartition *partition, MrAnswerKind kind, MrTape *answers)
{
	ResultTable table = hash_results(partition, kind);
	MrSpooledRow rows[MR_BATCH_ROWS];
	int32 chunk[MR_BATCH_ROWS];
	int64 offset = 0;
	int count;

	while ((count = read_rows(partition, kind, partition->own_rows, &offset, rows, MR_BATCH_ROWS)) >
		   0)
	{
		for (int i = 0; i < count; i++)
			chunk[i] = answer_row(&table, kind, &rows[i]);
		mr_tape_write(answers, chunk, count * sizeof(int32));
	}
	mr_free(table.results);
	mr_free(table.next);
	mr_free(table.buckets);
}

static Sorter
begin_sort(int64 bytes)
{
	TupleDesc columns = CreateTemplateTupleDesc(3);

	for (AttrNumber i = 1; i <= 3; i++)
		TupleDescInitEntry(columns, i, NULL, INT8OID, -1, 0);
	return (Sorter){tuplesort_begin_heap(
						columns, 3, (AttrNumber[3]){1, 2, 3},
						(Oid[3]){Int8LessOperator, Int8LessOperator, Int8LessOperator}, (Oid[3]){0},
						(bool[3]){false}, (int) (bytes / MR_KB), NULL, TUPLESORT_NONE),
					MakeSingleTupleTableSlot(columns, &TTSOpsVirtual),
					MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple)};
}

static void
put(const Sorter *sorter, int64 first, int64 second, int64 third)
{
	Datum values[3] = {Int64GetDatum(first), Int64GetDatum(second), Int64GetDatum(third)};

	ExecClearTuple(sorter->in);
	memcpy(sorter->in->tts_values, values, sizeof(values));
	memset(sorter->in->tts_isnull, false, lengthof(values));
	tuplesort_puttupleslot(sorter->state, ExecStoreVirtualTuple(sorter->in));
}

/* NULL after the last. */
static const Datum *
take(const Sorter *sorter)
{
	CHECK_FOR_INTERRUPTS();
	if (!tuplesort_gettupleslot(sorter->state, true, false, sorter->out, NULL))
		return NULL;
	slot_getallattrs(sorter->out);
	return sorter->out->tts_values;
}

/* After each pair comes its colour if the tape has the results, and else its row's number. */
static Sorter
sort_edges(const MrPartition *partition, MrTape *tape, int64 bytes)
{
	Sorter sorter = begin_sort(bytes);
	MrSpooledRow rows[MR_BATCH_ROWS];
	int64 offset = 0;
	int64 number = 0;
	int count;

	while ((count = read_rows(partition, MR_EDGE_COLOR, tape, &offset, rows, MR_BATCH_ROWS)) > 0)
	{
		for (const MrSpooledRow *row = rows; row < rows + count; row++, number++)
		{
			if (!isnan(row->weight) &&
				(partition->source.format.bipartite || row->id[0] != row->id[1]))
				put(&sorter, row->id[0], row->id[1],
					tape == partition->results ? (int64) row->weight : number);
		}
	}
	tuplesort_performsort(sorter.state);
	return sorter;
}

/* The edges and their results have the same pairs, so sorted they stand side by side. */
static void
join_by_sorting(const MrPartition *partition, MrTape *answers)
{
	int64 share = mr_room(partition->budget) / 3;
	Sorter edges = sort_edges(partition, partition->own_rows, share);
	Sorter colors = sort_edges(partition, partition->results, share);
	Sorter by_row = begin_sort(share);
	const Datum *edge;
	const Datum *color;

	mr_charge(partition->budget, 3 * share);
	while ((edge = take(&edges)) != NULL && (color = take(&colors)) != NULL)
		put(&by_row, DatumGetInt64(edge[2]), DatumGetInt64(color[2]), 0);
	tuplesort_end(edges.state);
	tuplesort_end(colors.state);
	tuplesort_performsort(by_row.state);
	color = take(&by_row);
	for (int64 number = 0; number < partition->rows->count; number++)
	{
		bool has_color = color && DatumGetInt64(color[0]) == number;
		int32 answer = has_color ? (int32) DatumGetInt64(color[1]) : MR_NULL_ANSWER;

		mr_tape_write(answers, &answer, sizeof(answer));
		if (has_color)
			color = take(&by_row);
	}
	tuplesort_end(by_row.state);
	mr_charge(partition->budget, -3 * share);
}

MrTape *
mr_answer_rows(MrPartition *partition, MrAnswerKind kind)
{
	MrTape *answers = mr_partition_tape(partition, partition->rows->count, sizeof(int32));
	int64 count = count_of(partition->results);

	if (kind == MR_EDGE_COLOR &&
		(count * HASHED_RESULT_BYTES > mr_room(partition->budget) || count > MR_MAX_VERTICES))
		join_by_sorting(partition, answers);
	else
		join_by_hashing(partition, kind, answers);
	mr_tape_free(partition->own_rows);
	mr_tape_free(partition->results);
	return answers;
}
