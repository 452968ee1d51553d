/*
 * classes.c
 *	  The elements of a few sets, each described by the sets that hold it.
 *
 * Among many classes no bound prunes much.  A search then ends in a table of what
 * every choice of its last sets leaves uncovered, by Yates's method of subset sums.
 * That limits the worst case to 2^17 passes over the classes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/set_cover/exact/classes.h"

/* With fewer classes than this, or than a table has entries over the second, bounds do better. */
#define MIN_TABULATED_CLASSES 64
#define ENTRIES_PER_CLASS 16

/* A shorter loop gains nothing from vector instructions. */
#define VECTOR_WIDTH 8

MrClasses
mr_classes_create(MrBudget *budget, const uint32 *sets_of, const double *value,
				  uint32 element_count)
{
	MrClasses classes = {budget, mr_array(budget, uint64, element_count),
						 mr_array(budget, double, element_count)};
	uint32 count = 0;

	for (uint32 element = 0; element < element_count; element++)
	{
		classes.sets[count] = sets_of[element];
		classes.value[count] = value ? value[element] : 1;
		count += sets_of[element] != 0 && classes.value[count] > 0;
	}
	mr_sort(budget, classes.sets, classes.value, count);
	for (uint32 i = 0; i < count; i++)
	{
		if (classes.count > 0 && classes.sets[classes.count - 1] == classes.sets[i])
			classes.value[classes.count - 1] += classes.value[i];
		else
		{
			classes.sets[classes.count] = classes.sets[i];
			classes.value[classes.count++] = classes.value[i];
		}
	}
	return classes;
}

void
mr_classes_free(MrClasses *classes)
{
	mr_free(classes->sets);
	mr_free(classes->value);
	mr_free(classes->table);
}

/* It swaps every class, as a branch here could not be predicted. */
uint32
mr_keep_uncovered(MrClasses *classes, uint32 count, uint32 sets)
{
	uint64 *sets_of = classes->sets;
	double *value = classes->value;
	uint32 kept = 0;

	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < count; i++)
	{
		uint64 moved_sets = sets_of[i];
		double moved_value = value[i];

		sets_of[i] = sets_of[kept];
		value[i] = value[kept];
		sets_of[kept] = moved_sets;
		value[kept] = moved_value;
		kept += (moved_sets & sets) == 0;
	}
	return kept;
}

bool
mr_is_worth_tabulating(uint32 count, uint32 undecided)
{
	return count >= MIN_TABULATED_CLASSES && mr_count_sets(undecided) <= MR_TABLE_SETS &&
		   count >= mr_only_set(mr_count_sets(undecided)) / ENTRIES_PER_CLASS;
}

/* For each byte of a choice, the bits of a table's entry that stand for it. */
static void
map_bytes(uint32 undecided, uint16 entry_of[4][256])
{
	uint32 next = 1;

	for (uint32 byte = 0; byte < 4; byte++)
	{
		entry_of[byte][0] = 0;
		for (uint32 bit = 0; bit < 8; bit++)
		{
			uint32 added = mr_has_set(undecided, 8 * byte + bit) ? next : 0;

			for (uint32 lower = 0; lower < 1U << bit; lower++)
				entry_of[byte][lower + (1U << bit)] = (uint16) (entry_of[byte][lower] | added);
			next += added;
		}
	}
}

/* The quarters are the choices with neither of two sets, with one, with the other and with both. */
static pg_attribute_always_inline void
sum_quarters(double *block, Size quarter)
{
	for (double *entry = block; entry < block + quarter; entry++)
	{
		double with_second = entry[2 * quarter] + entry[3 * quarter];

		entry[0] += entry[quarter] + with_second;
		entry[quarter] += entry[3 * quarter];
		entry[2 * quarter] = with_second;
	}
}

MR_VECTORIZED static void
sum_long_quarters(double *block, Size quarter)
{
	sum_quarters(block, quarter);
}

/* Two sets at a time, which halves the passes over the table. */
static void
sum_over_supersets(double *table, uint32 size)
{
	uint32 step = 1;

	for (; 4 * step <= size; step *= 4)
	{
		for (double *block = table; block < table + size; block += 4 * step)
		{
			if (step < VECTOR_WIDTH)
				sum_quarters(block, step);
			else
				sum_long_quarters(block, step);
		}
	}
	for (uint32 entry = 0; step < size && entry < step; entry++)
		table[entry] += table[entry + step];
}

MrChoiceTable
mr_tabulate(MrClasses *classes, uint32 first, uint32 end, uint32 undecided)
{
	uint32 size = mr_only_set(mr_count_sets(undecided));
	uint16 entry_of[4][256];

	if (classes->table == NULL)
		classes->table = mr_alloc(classes->budget, MR_TABLE_BYTES);
	memset(classes->table, 0, size * sizeof(double));
	map_bytes(undecided, entry_of);

	/* A class goes to the largest choice that misses it, and from there to all smaller ones. */
	for (uint32 i = first; i < end; i++)
	{
		uint32 others = ~(uint32) classes->sets[i];

		classes->table[entry_of[0][others & 255] | entry_of[1][others >> 8 & 255] |
					   entry_of[2][others >> 16 & 255] | entry_of[3][others >> 24]] +=
			classes->value[i];
	}
	sum_over_supersets(classes->table, size);
	return (MrChoiceTable){classes->table, size};
}

uint32
mr_table_choice(uint32 undecided, uint32 entry)
{
	uint32 choice = 0;

	mr_foreach_set(set, undecided)
	{
		choice |= (entry & 1) << set;
		entry >>= 1;
	}
	return choice;
}

void
mr_tabulate_weights(const double *weight, uint32 undecided, MrWeightTable *table)
{
	uint32 place = 0;

	table->half[0][0] = table->half[1][0] = 0;
	mr_foreach_set(set, undecided)
	{
		double *sums = table->half[place / MR_HALF_TABLE_SETS];
		uint32 known = 1U << place++ % MR_HALF_TABLE_SETS;

		for (uint32 i = 0; i < known; i++)
			sums[known + i] = sums[i] + weight[set];
	}
}
