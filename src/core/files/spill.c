/*
 * spill.c
 *	  A distribution sort through temporary files.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/files/spill.h"
#include "core/sort.h"

/* Piles of about this size sort within the processor's cache. */
#define CACHED_KEYS ((int64) 1 << 16)

/* More piles mean shorter keys and quicker sorts, but more open files. */
#define MAX_PILES 512

/* Wider digits mean fewer passes, but their counters must stay in the nearest cache. */
#define DIGIT_BITS 11
#define DIGITS (1 << DIGIT_BITS)
#define MAX_PASSES 3

/* With fewer keys than this, clearing the counters would cost more than the passes. */
#define FEW_KEYS 512

static int64
sortable_keys(const MrBudget *budget, Size key_bytes)
{
	return Min(Max(mr_room(budget) / (2 * (int64) key_bytes), MR_SPILL_CHUNK), PG_INT32_MAX);
}

static int
choose_shift(const MrBudget *budget, int64 expected, uint64 span)
{
	int64 affordable = Min(mr_room(budget) / 2 / MR_TAPE_BYTES, MAX_PILES);
	int64 for_sorting = 2 * expected / Min(sortable_keys(budget, sizeof(uint64)), CACHED_KEYS);
	int64 for_short_keys = (int64) (span >> 32) + 1;
	uint64 piles = Max(Min(for_sorting, affordable), 2);
	int shift = 0;

	if (for_short_keys <= Min(affordable, expected / FEW_KEYS))
		piles = Max(piles, (uint64) for_short_keys);
	while (span >> shift >= piles)
		shift++;
	return shift;
}

/* Where memory holds all the piles and a sort beside them, no file is made. */
static Size
choose_slice_bytes(const MrSpill *spill, int64 expected)
{
	int64 keys = (expected + expected / 16) / spill->pile_count + Min(expected + 1, MR_SPILL_CHUNK);
	int64 bytes = keys * (int64) spill->key_bytes;

	if ((bytes + BLCKSZ) * (spill->pile_count + 3) > mr_room(spill->budget) * 7 / 8)
		return Min(bytes, MR_TAPE_BUFFER);
	return bytes;
}

MrSpill *
mr_spill_create(MrBudget *budget, int64 expected, uint64 lowest, uint64 highest)
{
	int shift = choose_shift(budget, expected, highest - lowest);
	int pile_count = (int) ((highest - lowest) >> shift) + 1;
	MrSpill *spill = mr_alloc(budget, offsetof(MrSpill, piles) + pile_count * sizeof(MrPile));

	spill->budget = budget;
	spill->base = lowest;
	spill->shift = shift;
	spill->pile_count = pile_count;
	spill->key_bytes = shift <= 32 ? sizeof(uint32) : sizeof(uint64);
	spill->slice_bytes = choose_slice_bytes(spill, expected);
	spill->arena = mr_alloc(budget, pile_count * spill->slice_bytes + MR_CACHE_LINE);
	for (int i = 0; i < pile_count; i++)
	{
		char *slice = spill->arena + i * spill->slice_bytes;

		spill->piles[i] = (MrPile){slice, slice + spill->slice_bytes, NULL};
	}
	return spill;
}

static Size
bytes_in_slice(const MrSpill *spill, const MrPile *pile)
{
	return spill->arena ? spill->slice_bytes - (Size) (pile->end - pile->next) : 0;
}

void
mr_spill_flush(MrSpill *spill, MrPile *pile)
{
	Size bytes = bytes_in_slice(spill, pile);

	if (bytes == 0)
		return;
	if (pile->tape == NULL)
		pile->tape = mr_tape_create(spill->budget, 0);
	pile->next -= bytes;
	mr_tape_write(pile->tape, pile->next, bytes);
}

static int64
keys_in(const MrSpill *spill, int pile)
{
	const MrTape *tape = spill->piles[pile].tape;

	return ((tape ? mr_tape_length(tape) : 0) +
			(int64) bytes_in_slice(spill, &spill->piles[pile])) /
		   (int64) spill->key_bytes;
}

/* Turns up to MR_SPILL_CHUNK of a pile's stored keys back into whole ones. */
static void
restore_keys(const MrSpill *spill, int pile, const void *stored, int count, uint64 *keys)
{
	uint64 upper = spill->base + (((uint64) pile << spill->shift) >> 32 << 32);

	if (spill->key_bytes == sizeof(uint32))
	{
		for (int i = 0; i < count; i++)
			keys[i] = upper + ((const uint32 *) stored)[i];
		return;
	}
	for (int i = 0; i < count; i++)
		keys[i] = spill->base + ((const uint64 *) stored)[i];
}

/* Least significant digit first.  Returns whichever of the two arrays has the result. */
static uint32 *
sort_short_keys(uint32 *keys, uint32 *spare, uint32 count, int key_bits)
{
	int passes = Max((key_bits + DIGIT_BITS - 1) / DIGIT_BITS, 1);
	int bits = (key_bits + passes - 1) / passes;
	uint32 mask = (1U << bits) - 1;
	uint32 next[MAX_PASSES][DIGITS] = {{0}};

	for (uint32 i = 0; i < count; i++)
	{
		next[0][keys[i] & mask]++;
		next[1][keys[i] >> bits & mask]++;
		next[2][keys[i] >> 2 * bits & mask]++;
	}
	for (int pass = 0; pass < passes; pass++)
	{
		uint32 *from = keys;
		uint32 end = count;

		CHECK_FOR_INTERRUPTS();
		for (uint32 digit = mask + 1; digit-- > 0;)
			next[pass][digit] = end -= next[pass][digit];
		for (uint32 i = 0; i < count; i++)
			spare[next[pass][from[i] >> pass * bits & mask]++] = from[i];
		keys = spare;
		spare = from;
	}
	return keys;
}

/* "space" holds 8 bytes a key: the long keys, or the short ones and a spare copy. */
static void
sort_pile(MrSpill *spill, int number, void *space, MrKeySink sink, void *argument)
{
	MrPile *pile = &spill->piles[number];
	int64 count = keys_in(spill, number);
	Size held = bytes_in_slice(spill, pile);
	const char *sorted = space;
	uint64 keys[MR_SPILL_CHUNK];

	if (held > 0)
		memcpy(space, pile->next - held, held);
	if (pile->tape)
		mr_tape_read(pile->tape, 0, (char *) space + held, mr_tape_length(pile->tape));
	if (count <= FEW_KEYS)
	{
		restore_keys(spill, number, space, (int) count, keys);
		mr_sort(spill->budget, keys, NULL, count);
		sink(argument, keys, (int) count);
		return;
	}
	if (spill->key_bytes == sizeof(uint32))
		sorted = (char *) sort_short_keys(space, (uint32 *) space + count, count, spill->shift);
	else
		mr_sort(spill->budget, space, NULL, count);
	for (int64 done = 0; done < count; done += MR_SPILL_CHUNK)
	{
		int size = (int) Min(count - done, MR_SPILL_CHUNK);

		CHECK_FOR_INTERRUPTS();
		restore_keys(spill, number, sorted + done * spill->key_bytes, size, keys);
		sink(argument, keys, size);
	}
}

static void
read_pile(MrSpill *spill, int pile, MrKeySink sink, void *argument)
{
	uint64 stored[MR_SPILL_CHUNK];
	uint64 keys[MR_SPILL_CHUNK];
	int64 offset = 0;
	int count;

	while ((count = mr_tape_read_next(spill->piles[pile].tape, &offset, stored, spill->key_bytes,
									  MR_SPILL_CHUNK)) > 0)
	{
		restore_keys(spill, pile, stored, count, keys);
		sink(argument, keys, count);
	}
}

static void
widen_range(void *argument, const uint64 *keys, int count)
{
	uint64 *range = argument;

	for (int i = 0; i < count; i++)
	{
		range[0] = Min(range[0], keys[i]);
		range[1] = Max(range[1], keys[i]);
	}
}

static void
add_keys(void *argument, const uint64 *keys, int count)
{
	for (int i = 0; i < count; i++)
		mr_spill_add(argument, keys[i]);
}

/* For a pile that is too large to sort, and is all on its tape. */
static void
split_pile(MrSpill *spill, int pile, MrKeySink sink, void *argument)
{
	uint64 range[2] = {PG_UINT64_MAX, 0};
	MrSpill *finer;

	read_pile(spill, pile, widen_range, range);
	if (range[0] == range[1])
	{
		read_pile(spill, pile, sink, argument);
		return;
	}
	finer = mr_spill_create(spill->budget, keys_in(spill, pile), range[0], range[1]);
	read_pile(spill, pile, add_keys, finer);
	mr_tape_free(spill->piles[pile].tape);
	spill->piles[pile].tape = NULL;
	mr_spill_drain(finer, sink, argument);
}

static void
give_up_arena(MrSpill *spill)
{
	for (int i = 0; i < spill->pile_count; i++)
		mr_spill_flush(spill, &spill->piles[i]);
	mr_free(spill->arena);
	spill->arena = NULL;
}

void
mr_spill_drain(MrSpill *spill, MrKeySink sink, void *argument)
{
	int64 largest = 0;
	int64 sortable;
	uint64 *space = NULL; /* shared by the piles, since new pages are slow to touch */

	check_stack_depth();
	for (int i = 0; i < spill->pile_count; i++)
		largest = Max(largest, keys_in(spill, i));
	if (largest > sortable_keys(spill->budget, spill->key_bytes))
		give_up_arena(spill);
	sortable = Min(largest, sortable_keys(spill->budget, spill->key_bytes));
	for (int i = 0; i < spill->pile_count; i++)
	{
		if (keys_in(spill, i) > sortable)
		{
			mr_free(space);
			space = NULL;
			split_pile(spill, i, sink, argument);
		}
		else
		{
			space = space ? space : mr_array(spill->budget, uint64, sortable);
			sort_pile(spill, i, space, sink, argument);
		}
		mr_tape_free(spill->piles[i].tape);
	}
	mr_free(space);
	mr_free(spill->arena);
	mr_free(spill);
}
