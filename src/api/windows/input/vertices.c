/*
 * vertices.c
 *	  Reads a partition whose rows are vertices, each with an array of its neighbours.
 *
 * A neighbour counts only if it has a row.  One that has had none so far waits on a tape
 * until the last row is read, so neighbours outside the partition take no memory.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "api/windows/input/input.h"

#define VERTEX 0
#define NEIGHBORS 1

/* On the tape, each is followed by the neighbour's bytes. */
typedef struct Mention
{
	int64 vertex;
	int64 neighbor;
	int64 length;
} Mention;

typedef struct Reading
{
	MrPartition *partition;
	MrIdType *type;
	MrWeightRole role;
	int value;
	MrTape *waiting;
} Reading;

static bool
add_edge_if_known(const Reading *reading, int64 vertex, MrIdImage neighbor)
{
	const MrMember *member = mr_roster_find(reading->partition->roster, 0, neighbor);

	if (member)
		mr_spool(reading->partition->edges, vertex, member->number, 1);
	return member != NULL;
}

static void
read_neighbors(const Reading *reading, int64 vertex, Datum array)
{
	int count;
	ArrayIterator neighbors = mr_iterate_ids(reading->type, array, &count);
	NullableDatum neighbor;

	while (array_iterate(neighbors, &neighbor.value, &neighbor.isnull))
	{
		MrIdImage id;

		CHECK_FOR_INTERRUPTS();
		if (neighbor.isnull)
			continue;
		id = mr_id_image(reading->type, neighbor.value);
		if (add_edge_if_known(reading, vertex, id))
			continue;
		mr_tape_write(reading->waiting, &(Mention){vertex, id.number, id.length}, sizeof(Mention));
		if (id.bytes)
			mr_tape_write(reading->waiting, id.bytes, id.length);
	}
}

static void
read_weight(const Reading *reading, MrMember *member, MrIdImage id)
{
	double weight = DatumGetFloat8(mr_argument(reading->partition, reading->value).value);

	if (!mr_is_valid_weight(reading->role, weight))
		mr_refuse_weight(reading->role, weight, psprintf("id %s", mr_id_name(reading->type, id)));
	mr_set_member_value(reading->partition, member, 0, weight, "weights",
						"Give a vertex the same weight in each of its rows.");
}

static void
read_preset(const Reading *reading, MrMember *member, MrIdImage id)
{
	NullableDatum preset = mr_argument(reading->partition, reading->value);

	if (preset.isnull)
		return;
	if (DatumGetInt32(preset.value) < 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("preset of id %s is below 1", mr_id_name(reading->type, id)),
				errhint("Colours run from 1. Pass NULL for a vertex that may have any."));
	mr_set_member_value(reading->partition, member, 0, DatumGetInt32(preset.value), "presets",
						"Give a vertex the same preset in each of its rows.");
}

static void
read_vertex(void *argument)
{
	const Reading *reading = argument;
	MrPartition *partition = reading->partition;
	bool is_weighted = reading->role != MR_NO_WEIGHT && reading->role != MR_CAPACITY;
	MrMember *member;
	MrIdImage id;

	if (mr_argument(partition, VERTEX).isnull ||
		(is_weighted && mr_argument(partition, reading->value).isnull))
	{
		partition->skipped_rows++;
		mr_spool(partition->own_rows, 0, 0, NAN);
		return;
	}
	id = mr_id_image(reading->type, mr_argument(partition, VERTEX).value);
	member = mr_roster_enter(partition->roster, 0, id);
	mr_spool(partition->own_rows, member->number, 0, 0);
	if (is_weighted)
		read_weight(reading, member, id);
	else if (reading->role == MR_CAPACITY)
		read_preset(reading, member, id);
	else
		mr_spool(partition->edges, member->number, member->number, 1);
	if (!mr_argument(partition, NEIGHBORS).isnull)
		read_neighbors(reading, member->number, mr_argument(partition, NEIGHBORS).value);
}

static void
add_waiting_edges(const Reading *reading)
{
	MemoryContext scratch = reading->partition->rows->scratch;
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	int64 offset = 0;
	Mention mention;

	while (mr_tape_read_next(reading->waiting, &offset, &mention, sizeof(Mention), 1) > 0)
	{
		char *bytes = reading->type->kind == MR_WHOLE_ID ? NULL : palloc(mention.length);

		if (bytes)
			mr_tape_read(reading->waiting, offset, bytes, mention.length);
		offset += mention.length;
		(void) add_edge_if_known(reading, mention.vertex,
								 (MrIdImage){mention.neighbor, bytes, (uint32) mention.length});
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	mr_tape_free(reading->waiting);
}

static const MrSource *
list_vertices(MrPartition *partition, MrWeightRole role)
{
	MrRoster *roster = partition->roster;

	/* A preset of 0 is none. */
	for (uint32 i = 0; i < roster->count; i++)
	{
		if (isnan(roster->members[i].value[0]))
			roster->members[i].value[0] = 0;
	}
	return mr_list_members(partition, 0, role);
}

const MrSource *
mr_read_vertices(MrPartition *partition, MrWeightRole role, int value)
{
	MrIdArguments *ids = partition->id_arguments;
	Reading reading = {.partition = partition, .role = role, .value = value};
	const MrSource *list;

	if (ids->single == NULL)
		ids->single = mr_describe_vertices(ids->call);
	reading.type = partition->id_type[0] = ids->single;
	reading.waiting = mr_array_tape(partition);
	partition->edges = mr_array_tape(partition);
	mr_open_roster(partition, MR_PAPER_FLOOR);
	mr_rows_visit(partition->rows, read_vertex, &reading);
	add_waiting_edges(&reading);
	list = role == MR_NO_WEIGHT ? NULL : list_vertices(partition, role);
	mr_end_reading(partition, MR_NO_WEIGHT);
	return list;
}
