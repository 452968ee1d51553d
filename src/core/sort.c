/*
 * sort.c
 *	  Most-significant-digit radix sort.
 *
 * Every round sorts its sample, and sort_template's quicksort would take
 * longer over that than the scan does.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "core/hash.h"
#include "core/sort.h"

#define MAX_DIGIT_BITS 11
#define SHORT_RUN 24

typedef struct Columns
{
	uint64 *keys;
	uint64 *payload;
} Columns;

static inline Columns
skip(Columns columns, int64 count)
{
	return (Columns){columns.keys + count, columns.payload ? columns.payload + count : NULL};
}

/* Sorts "from" into "to", which may be the same place. */
static void
insertion_sort(Columns from, Columns to, int64 count)
{
	for (int64 i = 0; i < count; i++)
	{
		uint64 key = from.keys[i];
		uint64 payload = from.payload ? from.payload[i] : 0;
		int64 j = i;

		for (; j > 0 && to.keys[j - 1] > key; j--)
		{
			to.keys[j] = to.keys[j - 1];
			if (to.payload)
				to.payload[j] = to.payload[j - 1];
		}
		to.keys[j] = key;
		if (to.payload)
			to.payload[j] = payload;
	}
}

/* Leaves in end[] where each digit's run ends in "to". */
static void
distribute(Columns from, Columns to, int64 count, int shift, uint32 digits, uint32 *end)
{
	uint32 start = 0;

	memset(end, 0, digits * sizeof(uint32));
	for (int64 i = 0; i < count; i++)
		end[(from.keys[i] >> shift) & (digits - 1)]++;
	for (uint32 digit = 0; digit < digits; digit++)
	{
		uint32 size = end[digit];

		end[digit] = start;
		start += size;
	}
	for (int64 i = 0; i < count; i++)
	{
		uint32 place = end[(from.keys[i] >> shift) & (digits - 1)]++;

		CHECK_FOR_INTERRUPTS();
		to.keys[place] = from.keys[i];
		if (to.payload)
			to.payload[place] = from.payload[i];
	}
}

/* Each level moves the data to the other array; the result ends in "home". */
static void
radix_sort(Columns data, Columns spare, Columns home, int64 count)
{
	uint32 end[1 << MAX_DIGIT_BITS];
	uint64 differing = 0;
	int bits;
	int top;
	int64 start = 0;
	int64 unsorted = 0;

	for (int64 i = 0; i < count; i++)
		differing |= data.keys[i] ^ data.keys[0];
	if (count <= SHORT_RUN || differing == 0)
	{
		insertion_sort(data, home, count);
		return;
	}

	top = pg_leftmost_one_pos64(differing) + 1;
	bits = Min(Min(pg_leftmost_one_pos64(count) + 1, MAX_DIGIT_BITS), top);
	distribute(data, spare, count, top - bits, 1U << bits, end);

	/* Short runs wait, and one insertion sort finishes each stretch of them. */
	for (uint32 digit = 0; digit < 1U << bits; start = end[digit++])
	{
		if (end[digit] - start <= SHORT_RUN)
			continue;
		insertion_sort(skip(spare, unsorted), skip(home, unsorted), start - unsorted);
		radix_sort(skip(spare, start), skip(data, start), skip(home, start), end[digit] - start);
		unsorted = end[digit];
	}
	insertion_sort(skip(spare, unsorted), skip(home, unsorted), count - unsorted);
}

void
mr_sort(MrBudget *budget, uint64 *keys, void *payload, int64 count)
{
	Columns data = {keys, payload};
	Columns spare;

	Assert(count <= PG_UINT32_MAX);
	if (count <= SHORT_RUN)
	{
		insertion_sort(data, data, count);
		return;
	}
	spare.keys = mr_array(budget, uint64, count);
	spare.payload = payload ? mr_array(budget, uint64, count) : NULL;
	radix_sort(data, spare, data, count);
	mr_free(spare.keys);
	mr_free(spare.payload);
}

double
mr_select(double *values, uint32 count, uint32 rank)
{
	int64 low = 0;
	int64 high = (int64) count - 1;
	MrRandom random = {count};

	while (low < high)
	{
		double pivot = values[low + mr_random_below(&random, (uint32) (high - low + 1))];
		int64 left = low;
		int64 right = high;

		CHECK_FOR_INTERRUPTS();
		while (left <= right)
		{
			double moved;

			while (values[left] > pivot)
				left++;
			while (values[right] < pivot)
				right--;
			if (left > right)
				break;
			moved = values[left];
			values[left++] = values[right];
			values[right--] = moved;
		}
		if (right < rank)
			low = left;
		if (rank < left)
			high = right;
	}
	return values[rank];
}
