/*
 * tuples.c
 *	  Takes the reader's three columns out of the tuples of a heap page.
 */
#include "postgres.h"

#include "access/htup_details.h"

#include "core/compat.h"
#include "engine/routes/pages/tuples.h"
#include "input/decode.h"

/* With fewer rows than this, most of a page is columns that are not read. */
#define DENSE_PAGE_ROWS 64

typedef struct Attribute
{
	int16 length;	 /* negative if it varies */
	uint8 alignment; /* in bytes */
	bool is_by_value;
	int8 column;  /* of the reader; 3 if it is not read */
	int32 offset; /* in a tuple without NULLs; only if the layout is fixed */
} Attribute;

struct MrTupleLayout
{
	TupleDesc descriptor;
	AttrNumber columns[3];
	bool is_usable; /* false if only heap_getattr can find the columns */
	bool is_fixed;	/* up to the last column that is read */
	int count;		/* likewise */
	Attribute attributes[FLEXIBLE_ARRAY_MEMBER];
};

MrTupleLayout *
mr_tuple_layout(TupleDesc descriptor, const AttrNumber columns[3])
{
	int count = Max(Max(columns[0], columns[1]), columns[2]);
	MrTupleLayout *layout = palloc(offsetof(MrTupleLayout, attributes) + count * sizeof(Attribute));
	Size offset = 0;

	layout->descriptor = descriptor;
	memcpy(layout->columns, columns, sizeof(layout->columns));
	layout->is_usable =
		columns[0] != columns[1] && columns[0] != columns[2] && columns[1] != columns[2];
	layout->is_fixed = true;
	layout->count = count;
	for (int i = 0; i < count; i++)
	{
		Form_pg_attribute stored = TupleDescAttr(descriptor, i);

		offset = att_align_nominal(offset, stored->attalign);
		layout->attributes[i] =
			(Attribute){stored->attlen, (uint8) att_align_nominal(1, stored->attalign),
						stored->attbyval, 3, (int32) offset};
		offset += Max(stored->attlen, 0);
		layout->is_fixed &= stored->attlen > 0;
		layout->is_usable &= stored->attlen >= -1;
	}
	for (int column = 0; column < 3 && columns[column] != 0; column++)
		layout->attributes[columns[column] - 1].column = (int8) column;
	return layout;
}

static void
fetch_fixed_column(Attribute attribute, const char *const *data, int count, Datum *values)
{
	/* A constant length makes the commonest loop a plain copy. */
	if (attribute.is_by_value && attribute.length == sizeof(Datum))
	{
		for (int i = 0; i < count; i++)
			values[i] = *(const Datum *) (data[i] + attribute.offset);
		return;
	}
	for (int i = 0; i < count; i++)
		values[i] = fetch_att(data[i] + attribute.offset, attribute.is_by_value, attribute.length);
}

/* A byte that is not 0 starts a value with a short header, which has no padding before it. */
static inline void
fetch_row(const MrTupleLayout *layout, const char *data, int row,
		  Datum values[4][MaxHeapTuplesPerPage])
{
	Size offset = 0;

	for (int i = 0; i < layout->count; i++)
	{
		Attribute attribute = layout->attributes[i];

		if (attribute.length > 0 || !VARATT_NOT_PAD_BYTE(data + offset))
			offset = TYPEALIGN(attribute.alignment, offset);
		values[attribute.column][row] =
			fetch_att(data + offset, attribute.is_by_value, attribute.length);
		offset += attribute.length > 0 ? (Size) attribute.length : VARSIZE_ANY(data + offset);
	}
}

/* This knows NULLs, and the defaults of columns that were added after the tuple was written. */
static void
read_any_tuple(const MrTupleLayout *layout, HeapTupleHeader header, uint32 length, MrReader *reader)
{
	HeapTupleData tuple = {.t_len = length, .t_data = header};
	NullableDatum row[3] = {[2].isnull = true};

	for (int column = 0; column < 3 && layout->columns[column] != 0; column++)
		row[column].value =
			heap_getattr(&tuple, layout->columns[column], layout->descriptor, &row[column].isnull);
	mr_read_row(reader, row);
}

/* NULLs after the last column that is read move nothing. */
static inline bool
has_every_attribute(const MrTupleLayout *layout, HeapTupleHeader header)
{
	if (HeapTupleHeaderGetNatts(header) < layout->count)
		return false;
	for (int i = 0; unlikely(header->t_infomask & HEAP_HASNULL) && i < layout->count; i++)
	{
		if (att_isnull(i, header->t_bits))
			return false;
	}
	return true;
}

/* The batch before is folded while the page is on its way from memory. */
static void
prefetch_tuples(Page page, int count, MrReader *reader)
{
	if (count >= DENSE_PAGE_ROWS)
	{
		for (int offset = ((PageHeader) page)->pd_upper; offset < BLCKSZ; offset += MR_CACHE_LINE)
			mr_prefetch((const char *) page + offset);
	}
	if (reader->batch.count + count > MR_BATCH_ROWS)
		mr_reader_flush(reader);
}

void
mr_read_tuples(const MrTupleLayout *layout, Page page, const OffsetNumber *visible, int count,
			   MrReader *reader)
{
	const char *data[MaxHeapTuplesPerPage];
	Datum values[4][MaxHeapTuplesPerPage];
	int kept = 0;

	/* A view may put a NULL where the reader expects a weight. */
	bool is_usable =
		layout->is_usable && (layout->columns[2] != 0 || !mr_has_weight_column(&reader->format));

	prefetch_tuples(page, count, reader);
	for (int i = 0; i < count; i++)
	{
		ItemId item = PageGetItemId(page, visible[i]);
		HeapTupleHeader header = (HeapTupleHeader) PageGetItem(page, item);

		if (likely(is_usable && has_every_attribute(layout, header)))
			data[kept++] = (const char *) header + header->t_hoff;
		else
			read_any_tuple(layout, header, ItemIdGetLength(item), reader);
	}
	for (int column = 0; layout->is_fixed && column < 3 && layout->columns[column] != 0; column++)
		fetch_fixed_column(layout->attributes[layout->columns[column] - 1], data, kept,
						   values[column]);
	for (int row = 0; !layout->is_fixed && row < kept; row++)
		fetch_row(layout, data[row], row, values);
	mr_read_rows(reader, (const Datum *[]){values[0], values[1], values[2]}, kept);
}
