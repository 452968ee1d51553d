/*
 * spill.c
 *	  A distribution sort through temporary files.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "core/files/spill.h"

#define CHUNK_KEYS 1024

/* Piles of about this size sort within the processor's cache. */
#define CACHED_KEYS ((int64) 1 << 17)

static int64
sortable_keys(const MrBudget *budget)
{
	return Max(mr_room(budget) / (2 * (int64) sizeof(uint64)), CHUNK_KEYS);
}

MrSpill *
mr_spill_create(MrBudget *budget, int64 expected, uint64 lowest, uint64 highest)
{
	MrSpill *spill = mr_array0(budget, MrSpill, 1);
	int64 wanted = 2 * expected / Min(sortable_keys(budget), CACHED_KEYS);
	int64 affordable = mr_room(budget) / MR_TAPE_BYTES;
	uint64 most_piles = Max(Min(Min(wanted, affordable), MR_MAX_PILES), 2);
	int64 share;

	spill->budget = budget;
	spill->base = lowest;
	while ((highest - lowest) >> spill->shift >= most_piles)
		spill->shift++;
	spill->pile_count = (int) ((highest - lowest) >> spill->shift) + 1;

	/* Where memory holds all the piles and a sort beside them, no file is made. */
	share = (expected + expected / 8) / spill->pile_count * (int64) sizeof(uint64) + MR_TAPE_BUFFER;
	if (share * (spill->pile_count + 3) > mr_room(budget))
		share = MR_TAPE_BUFFER;
	for (int i = 0; i < spill->pile_count; i++)
		spill->piles[i] = (MrPile){mr_tape_create(budget, share), PG_UINT64_MAX, 0};
	return spill;
}

static void
sort_pile(MrBudget *budget, MrPile *pile, int64 count, MrKeySink sink, void *argument)
{
	uint64 *keys = mr_array(budget, uint64, count);
	int64 kept = 1;

	mr_tape_read(pile->tape, 0, keys, count * sizeof(uint64));
	mr_tape_free(pile->tape);
	mr_sort(budget, keys, NULL, count);
	for (int64 i = 1; i < count; i++)
	{
		keys[kept] = keys[i];
		kept += keys[i] != keys[kept - 1];
	}
	sink(argument, keys, kept);
	mr_free(keys);
}

static MrSpill *
split_pile(MrBudget *budget, MrPile *pile, int64 count)
{
	MrSpill *spill = mr_spill_create(budget, count, pile->lowest, pile->highest);
	uint64 keys[CHUNK_KEYS];
	int64 offset = 0;

	while (offset < mr_tape_length(pile->tape))
	{
		int read = mr_tape_read_next(pile->tape, &offset, keys, sizeof(uint64), CHUNK_KEYS);

		for (int i = 0; i < read; i++)
			mr_spill_add(spill, keys[i]);
	}
	mr_tape_free(pile->tape);
	return spill;
}

void
mr_spill_drain(MrSpill *spill, MrKeySink sink, void *argument)
{
	check_stack_depth();
	for (int i = 0; i < spill->pile_count; i++)
	{
		if (spill->piles[i].tape->file)
			mr_tape_park(spill->piles[i].tape);
	}
	for (int i = 0; i < spill->pile_count; i++)
	{
		MrPile *pile = &spill->piles[i];
		int64 count = mr_tape_length(pile->tape) / (int64) sizeof(uint64);

		if (pile->lowest >= pile->highest)
		{
			sink(argument, &pile->lowest, Min(count, 1));
			mr_tape_free(pile->tape);
		}
		else if (count <= Min(sortable_keys(spill->budget), PG_INT32_MAX))
			sort_pile(spill->budget, pile, count, sink, argument);
		else
			mr_spill_drain(split_pile(spill->budget, pile, count), sink, argument);
	}
	mr_free(spill);
}
