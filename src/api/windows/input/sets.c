/*
 * sets.c
 *	  Reads a partition whose rows are sets, each with an array of its elements.
 *
 * A set has no id.  It gets one from its elements and its weight, and not from the
 * number of its row, so that the answer does not depend on the order of the rows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/windows/input/input.h"

#define ELEMENTS 0

#define SET_SIDE 0
#define ELEMENT_SIDE 1

typedef struct Reading
{
	MrPartition *partition;
	MrIdType *type;
	int weight;
} Reading;

/* Returns how many are not NULL. */
static int
number_elements(const Reading *reading, Datum array, int64 **numbers)
{
	int count;
	ArrayIterator elements = mr_iterate_ids(reading->type, array, &count);
	NullableDatum element;

	*numbers = palloc(count * sizeof(int64));
	count = 0;
	while (array_iterate(elements, &element.value, &element.isnull))
	{
		MrIdImage id;

		CHECK_FOR_INTERRUPTS();
		if (element.isnull)
			continue;
		id = mr_id_image(reading->type, element.value);
		if (id.bytes)
			id.number = mr_roster_enter(reading->partition->roster, ELEMENT_SIDE, id)->number;
		(*numbers)[count++] = id.number;
	}
	return count;
}

/* A member's value counts the sets that have hashed to it, so each copy moves on in one step. */
static int64
number_set(MrRoster *roster, uint64 hash)
{
	for (;;)
	{
		MrMember *member = mr_roster_enter(roster, SET_SIDE, (MrIdImage){(int64) hash});

		if (isnan(member->value[0]))
		{
			member->value[0] = 1;
			return member->number;
		}
		hash = mr_mix(hash + MR_GOLDEN * (uint64) member->value[0]++);
	}
}

static void
read_set(void *argument)
{
	const Reading *reading = argument;
	MrPartition *partition = reading->partition;
	double weight = DatumGetFloat8(mr_argument(partition, reading->weight).value);
	uint64 hash = mr_mix(mr_double_bits(weight));
	int64 *elements = NULL;
	int count = 0;
	int64 set;

	if (mr_argument(partition, reading->weight).isnull)
	{
		partition->skipped_rows++;
		mr_spool(partition->own_rows, 0, 0, NAN);
		return;
	}
	if (!mr_is_valid_weight(MR_VERTEX_WEIGHT, weight))
		mr_refuse_weight(MR_VERTEX_WEIGHT, weight,
						 psprintf("the set in row " INT64_FORMAT " of its partition",
								  partition->rows->position + 1));
	if (!mr_argument(partition, ELEMENTS).isnull)
		count = number_elements(reading, mr_argument(partition, ELEMENTS).value, &elements);

	/* An empty set is never chosen.  No result has a second id, so none joins to this row. */
	if (count == 0)
	{
		mr_spool(partition->own_rows, 0, 1, 0);
		return;
	}
	for (int i = 0; i < count; i++)
		hash += mr_mix((uint64) elements[i] + MR_GOLDEN);
	set = number_set(partition->roster, hash);
	mr_spool(partition->own_rows, set, 0, 0);
	for (int i = 0; i < count; i++)
		mr_spool(partition->edges, set, elements[i], weight);
}

void
mr_read_sets(MrPartition *partition, int weight)
{
	MrIdArguments *ids = partition->id_arguments;

	if (ids->single == NULL)
		ids->single = mr_describe_elements(ids->call);
	partition->id_type[ELEMENT_SIDE] = ids->single;
	partition->source.format.bipartite = true;
	partition->edges = mr_array_tape(partition);
	mr_open_roster(partition, MR_PAPER_FLOOR);
	mr_rows_visit(partition->rows, read_set, &(Reading){partition, ids->single, weight});
	mr_end_reading(partition, MR_VERTEX_WEIGHT);
}
