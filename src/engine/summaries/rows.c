/*
 * rows.c
 *	  The summary that keeps whole rows of arrays.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/summaries/rows.h"
#include "engine/summaries/sample.h"

typedef struct RowsHeader
{
	int64 count;
	int64 alive;
	int64 widest;
	int64 has_cutoff;
	uint64 cutoff_score;
	uint64 cutoff_key;
} RowsHeader;

struct MrRowSampler
{
	MrBudget *budget;
	const MrRequest *request;
	int row_id_column;
	RowsHeader state; /* the cutoff is the best row that was left out */
	char *arena;
	Size used;
	Size capacity;

	/* The row being read, which may span batches. */
	MrRow *open;
	bool is_open;
	bool open_is_dead;
	uint32 open_number;
	bool *is_member;
	StringInfoData open_label;
};

static Size
size_of(const MrRow *row)
{
	return TYPEALIGN(8, offsetof(MrRow, members) + row->member_count * sizeof(uint32) +
							row->label_bytes);
}

static inline bool
precedes(uint64 score, uint64 key, uint64 other_score, uint64 other_key)
{
	return score != other_score ? score > other_score : key < other_key;
}

static inline int
compare_rows(const MrRow *a, const MrRow *b)
{
	return precedes(b->score, b->key, a->score, a->key) -
		   precedes(a->score, a->key, b->score, b->key);
}

typedef MrRow *RowPointer;

#define ST_SORT sort_rows
#define ST_ELEMENT_TYPE RowPointer
#define ST_COMPARE(a, b) compare_rows(*(a), *(b))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

#define ST_SORT sort_members
#define ST_ELEMENT_TYPE uint32
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void *
create(MrBudget *budget, const MrRequest *request)
{
	MrRowSampler *sampler;

	if (request->header.row_order == MR_NO_ROWS)
		return NULL;
	sampler = mr_array0(budget, MrRowSampler, 1);
	sampler->budget = budget;
	sampler->request = request;
	sampler->row_id_column = mr_is_listed(&request->header, 0) ? 1 : 0;
	sampler->capacity = request->header.row_bytes + request->header.row_bytes / 2;
	sampler->arena = mr_alloc(budget, sampler->capacity);
	sampler->open = mr_alloc(budget, sizeof(MrRow) + request->ids.count * sizeof(uint32));
	sampler->is_member = mr_array0(budget, bool, request->ids.count);
	initStringInfo(&sampler->open_label);
	return sampler;
}

static bool
makes_the_cut(const RowsHeader *state, uint64 score, uint64 key)
{
	return !state->has_cutoff || precedes(score, key, state->cutoff_score, state->cutoff_key);
}

static void
cut_at(MrRowSampler *sampler, uint64 score, uint64 key)
{
	Size end = sampler->used;

	if (!makes_the_cut(&sampler->state, score, key))
		return;
	sampler->state.has_cutoff = true;
	sampler->state.cutoff_score = score;
	sampler->state.cutoff_key = key;
	sampler->state.count = 0;
	sampler->used = 0;
	for (Size at = 0, size; at < end; at += size)
	{
		const MrRow *row = (const MrRow *) (sampler->arena + at);

		CHECK_FOR_INTERRUPTS();
		size = size_of(row);
		if (!makes_the_cut(&sampler->state, row->score, row->key))
			continue;
		memmove(sampler->arena + sampler->used, row, size);
		sampler->used += size;
		sampler->state.count++;
	}
}

static MrRow **
sorted_rows(const MrRowSampler *sampler)
{
	MrRow **rows = mr_array(sampler->budget, MrRow *, sampler->state.count);
	Size at = 0;

	for (int64 i = 0; i < sampler->state.count; at += size_of(rows[i++]))
		rows[i] = (MrRow *) (sampler->arena + at);
	sort_rows(rows, sampler->state.count);
	return rows;
}

/* The first row stays whatever its size, so that every round makes progress. */
static void
enforce_limit(MrRowSampler *sampler)
{
	Size limit = sampler->request->header.row_bytes;
	MrRow **rows;
	Size total;

	if (sampler->used <= limit)
		return;
	rows = sorted_rows(sampler);
	total = size_of(rows[0]);
	for (int64 i = 1; i < sampler->state.count; i++)
	{
		total += size_of(rows[i]);
		if (total > limit)
		{
			cut_at(sampler, rows[i]->score, rows[i]->key);
			break;
		}
	}
	mr_free(rows);
}

static void
keep(MrRowSampler *sampler, const MrRow *row, const void *label)
{
	Size size = size_of(row);
	Size fixed = offsetof(MrRow, members) + row->member_count * sizeof(uint32);

	if (sampler->used + size > sampler->capacity)
		enforce_limit(sampler);
	if (!makes_the_cut(&sampler->state, row->score, row->key))
		return;
	if (sampler->used + size > sampler->capacity)
	{
		sampler->capacity = sampler->used + size;
		sampler->arena = mr_resize(sampler->budget, sampler->arena, sampler->capacity);
	}
	memcpy(sampler->arena + sampler->used, row, fixed);
	memset(sampler->arena + sampler->used + fixed, 0, size - fixed);
	if (row->label_bytes)
		memcpy(sampler->arena + sampler->used + fixed, label, row->label_bytes);
	sampler->used += size;
	sampler->state.count++;
}

static void
close_row(MrRowSampler *sampler)
{
	MrRow *row = sampler->open;
	bool by_hash = sampler->request->header.row_order == MR_ROWS_BY_HASH;

	if (!sampler->is_open)
		return;
	sampler->is_open = false;
	for (uint32 i = 0; i < row->member_count; i++)
		sampler->is_member[row->members[i]] = false;
	if (row->member_count == 0 || (by_hash && sampler->open_is_dead))
		return;
	sampler->state.alive++;
	sampler->state.widest = Max(sampler->state.widest, row->member_count);
	row->score = by_hash ? 0 : mr_ratio_key(row->member_count, row->weight);
	if (makes_the_cut(&sampler->state, row->score, row->key))
	{
		sort_members(row->members, row->member_count);
		keep(sampler, row, sampler->open_label.data);
	}
}

static void
open_row(MrRowSampler *sampler, const MrBatch *batch, int i)
{
	sampler->is_open = true;
	sampler->open_is_dead = false;
	sampler->open_number = batch->row_number[i];
	sampler->open->key = batch->key[sampler->row_id_column][i];
	sampler->open->weight = batch->weight[i];
	sampler->open->member_count = 0;
	resetStringInfo(&sampler->open_label);
	if (sampler->request->header.format.id_class[sampler->row_id_column] != MR_ID_INTEGER)
	{
		const MrLabel *label = mr_batch_label(batch, sampler->row_id_column, i);

		appendBinaryStringInfo(&sampler->open_label, (const char *) label,
							   (int) (offsetof(MrLabel, bytes) + label->length));
	}
	sampler->open->label_bytes = sampler->open_label.len;
}

static void
add(void *summary, MrBatch *batch)
{
	MrRowSampler *sampler = summary;

	for (int i = 0; i < batch->count; i++)
	{
		uint32 member = batch->vertex[1 - sampler->row_id_column][i];

		if (!sampler->is_open || batch->row_number[i] != sampler->open_number)
		{
			close_row(sampler);
			open_row(sampler, batch, i);
		}
		if (sampler->request->level[member] == MR_DEAD)
			sampler->open_is_dead = true;
		else if (!sampler->is_member[member])
		{
			sampler->is_member[member] = true;
			sampler->open->members[sampler->open->member_count++] = member;
		}
	}
}

static void
trim(void *summary)
{
	MrRowSampler *sampler = summary;

	close_row(sampler);
	enforce_limit(sampler);
}

static void
write_rows(const void *summary, MrWriter *writer)
{
	const MrRowSampler *sampler = summary;

	mr_put(writer, &sampler->state, sizeof(RowsHeader));
	mr_put(writer, sampler->arena, sampler->used);
}

static const MrRow *
take_row(const MrRowSampler *sampler, MrCursor *cursor)
{
	MrCursor ahead = *cursor;
	const MrRow *row = mr_take(&ahead, 1, offsetof(MrRow, members));
	const MrRequest *request = sampler->request;

	(void) mr_take(cursor, (int64) size_of(row), 1);
	mr_wire_check(row->member_count > 0 && row->weight >= 0 && row->weight <= MR_MAX_SCALED_WEIGHT,
				  "rows");
	for (uint32 i = 0; i < row->member_count; i++)
		mr_wire_check(row->members[i] < request->ids.count &&
						  (i == 0 || row->members[i] > row->members[i - 1]),
					  "rows");
	if (request->header.format.id_class[sampler->row_id_column] == MR_ID_INTEGER)
		mr_wire_check(row->label_bytes == 0, "rows");
	else
		mr_wire_check(row->label_bytes >= offsetof(MrLabel, bytes) &&
						  mr_row_label(row)->length == row->label_bytes - offsetof(MrLabel, bytes),
					  "rows");
	return row;
}

static void
absorb(void *summary, MrCursor *cursor, MrNumbering *numbering)
{
	MrRowSampler *sampler = summary;
	const RowsHeader *theirs = mr_take_array(cursor, RowsHeader, 1);

	mr_wire_check(theirs->alive >= 0 && theirs->alive <= PG_INT64_MAX / 2 - sampler->state.alive &&
					  theirs->widest <= sampler->request->ids.count,
				  "rows");
	sampler->state.alive += theirs->alive;
	sampler->state.widest = Max(sampler->state.widest, theirs->widest);
	if (theirs->has_cutoff)
		cut_at(sampler, theirs->cutoff_score, theirs->cutoff_key);
	for (int64 i = 0; i < theirs->count; i++)
	{
		const MrRow *row = take_row(sampler, cursor);

		CHECK_FOR_INTERRUPTS();
		keep(sampler, row, mr_row_label(row));
	}
}

MrRowSample
mr_row_sampler_finish(MrRowSampler *sampler)
{
	MrRowSample sample = {.arena = sampler->arena,
						  .rows = sorted_rows(sampler),
						  .count = sampler->state.count,
						  .alive = sampler->state.alive,
						  .widest = sampler->state.widest,
						  .is_complete = !sampler->state.has_cutoff,
						  .best_left_out = sampler->state.cutoff_score};

	mr_free(sampler->open);
	mr_free(sampler->is_member);
	mr_free(sampler);
	return sample;
}

void
mr_row_sample_free(MrRowSample *sample)
{
	mr_free(sample->arena);
	mr_free(sample->rows);
}

const MrSummaryMethods mr_rows_summary = {create, add, trim, write_rows, absorb};
