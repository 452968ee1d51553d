/*
 * classes.h
 *	  The elements of a few sets, each described by the sets that hold it.
 */
#ifndef MR_COVER_CLASSES_H
#define MR_COVER_CLASSES_H

#include "port/pg_bitutils.h"

#include "core/budget.h"

/* This many sets are solved exactly.  A choice of them is a uint32, with a bit for each. */
#define MR_FEW_SETS 30

/* A class is all the elements that lie in the same sets. */
typedef struct MrClasses
{
	MrBudget *budget;
	uint64 *sets;
	double *value; /* of its elements together; above 0 */
	uint32 count;
	double *table; /* room for mr_tabulate, taken when first needed */
} MrClasses;

/* Every choice among some sets, numbered as mr_table_choice decodes. */
typedef struct MrChoiceTable
{
	const double *uncovered; /* the value that it leaves */
	uint32 size;
} MrChoiceTable;

/* A larger table saves branching, but takes twice the memory for each set. */
#define MR_TABLE_SETS 13
#define MR_HALF_TABLE_SETS ((MR_TABLE_SETS + 1) / 2)

/* A choice's weight is the sum of two halves', so that a few hundred sums serve a whole table. */
typedef struct MrWeightTable
{
	double half[2][1 << MR_HALF_TABLE_SETS];
} MrWeightTable;

/* The most that classes take for each element, and beside that in all. */
#define MR_CLASS_BYTES (2 * (sizeof(uint64) + sizeof(double)))
#define MR_TABLE_BYTES (sizeof(double) << MR_TABLE_SETS)

/* Each element is worth 1 if "value" is NULL. */
extern MrClasses mr_classes_create(MrBudget *budget, const uint32 *sets_of, const double *value,
								   uint32 element_count);
extern void mr_classes_free(MrClasses *classes);

/* Of the first "count" classes, moves those in none of "sets" to the front, and counts them. */
extern uint32 mr_keep_uncovered(MrClasses *classes, uint32 count, uint32 sets);

/* Whether a table of the "undecided" sets costs less than branching on them is likely to. */
extern bool mr_is_worth_tabulating(uint32 count, uint32 undecided);

/* For the classes from "first" up to "end".  It lasts until the next one is made. */
extern MrChoiceTable mr_tabulate(MrClasses *classes, uint32 first, uint32 end, uint32 undecided);
extern uint32 mr_table_choice(uint32 undecided, uint32 entry);

extern void mr_tabulate_weights(const double *weight, uint32 undecided, MrWeightTable *table);

static inline double
mr_table_weight(const MrWeightTable *table, uint32 entry)
{
	return table->half[0][entry % lengthof(table->half[0])] +
		   table->half[1][entry / lengthof(table->half[0])];
}

#define mr_foreach_set(set, sets)                                                                  \
	for (uint32 set##_rest = (uint32) (sets), (set) = 0;                                           \
		 set##_rest != 0 && ((set) = (uint32) pg_rightmost_one_pos32(set##_rest), true);           \
		 set##_rest &= set##_rest - 1)

static inline uint32
mr_only_set(uint32 set)
{
	return 1U << set;
}

static inline bool
mr_has_set(uint32 sets, uint32 set)
{
	return (sets & mr_only_set(set)) != 0;
}

/* Inlined, as pg_popcount32 is a call through a pointer. */
static inline int
mr_count_sets(uint32 sets)
{
	sets -= (sets >> 1) & 0x55555555;
	sets = (sets & 0x33333333) + ((sets >> 2) & 0x33333333);
	return (int) ((((sets + (sets >> 4)) & 0x0f0f0f0f) * 0x01010101) >> 24);
}

#endif
