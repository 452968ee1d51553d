/*
 * partition.c
 *	  One partition of a window, on its way from rows to a solver.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/windows/partition.h"

/*
 * A tape up to this share of work_mem stays in memory.  A larger share saves files, but
 * a partition whose edges fit in it must leave the solver all the room that it can use.
 */
#define HELD_TAPE_SHARE 64

/* Of any other tape.  Those that are open while the solver runs come out of MR_RESERVED_BYTES. */
#define TAPE_BUFFER (16 * MR_KB)

/* A longer guess saves files, but holds memory that short arrays leave empty. */
#define GUESSED_ARRAY_LENGTH 64

/* On the tape of names, each is followed by its label. */
typedef struct NameHeader
{
	int64 number;
	int32 side;
	uint32 length;
} NameHeader;

static int64
held_bytes(const MrPartition *partition)
{
	return Max(partition->run.base_header.sizing.work_memory / HELD_TAPE_SHARE, TAPE_BUFFER);
}

MrTape *
mr_partition_tape(const MrPartition *partition, int64 count, Size record_bytes)
{
	int64 bytes = count * (int64) record_bytes;

	return mr_tape_create(partition->budget, bytes <= held_bytes(partition) ? bytes : TAPE_BUFFER);
}

MrTape *
mr_array_tape(const MrPartition *partition)
{
	int64 guess = partition->rows->count * GUESSED_ARRAY_LENGTH * (int64) sizeof(MrSpooledRow);

	return mr_tape_create(partition->budget, Min(Max(guess, TAPE_BUFFER), held_bytes(partition)));
}

void
mr_open_roster(MrPartition *partition, int64 floor_per_vertex)
{
	MrSizing sizing = partition->run.base_header.sizing;

	sizing.floor_per_vertex = floor_per_vertex;
	partition->roster = mr_roster_create(partition->budget, &sizing, partition->id_type);
}

static char *
name_member(const MrPartition *partition, const MrMember *member)
{
	const MrLabel *label = member->label;

	return mr_id_name(partition->id_type[member->side],
					  label ? (MrIdImage){0, label->bytes, label->length}
							: (MrIdImage){member->number});
}

void
mr_set_member_value(const MrPartition *partition, MrMember *member, int which, double value,
					const char *what, const char *hint)
{
	double known = member->value[which];

	if (!isnan(known) && known != value)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("id %s is given two different %s, %.15g and %.15g",
					   name_member(partition, member), what, Min(known, value), Max(known, value)),
				errhint("%s", hint));
	member->value[which] = value;
}

const MrSource *
mr_list_members(MrPartition *partition, int side, MrWeightRole role)
{
	const MrRoster *roster = partition->roster;
	MrSource *list = &partition->list_sources[side];
	MrTape *spool = mr_partition_tape(partition, roster->count, sizeof(MrSpooledRow));

	for (uint32 i = 0; i < roster->count; i++)
	{
		const MrMember *member = &roster->members[i];

		if (member->side == side && !isnan(member->value[0]))
			mr_spool(spool, member->number, role == MR_LIMITS ? (int64) member->value[1] : 0,
					 member->value[0]);
	}
	*list = (MrSource){.relation = partition->source.relation, .side = side};
	list->format.single_id = true;
	mr_feed_from_spool(list, spool, role);
	partition->lists[side] = spool;
	return list;
}

static void
write_names(MrPartition *partition)
{
	const MrRoster *roster = partition->roster;

	partition->names = mr_partition_tape(
		partition, roster->count * (int64) sizeof(NameHeader) + roster->labels.total_length, 1);
	for (uint32 i = 0; i < roster->count; i++)
	{
		const MrMember *member = &roster->members[i];

		if (member->label == NULL)
			continue;
		mr_tape_write(partition->names,
					  &(NameHeader){member->number, member->side, member->label->length},
					  sizeof(NameHeader));
		mr_tape_write(partition->names, member->label->bytes, member->label->length);
	}
}

static MrIdImage
look_up_name(MrTape *names, int side, int64 number)
{
	int64 offset = 0;
	NameHeader name;

	while (names && mr_tape_read_next(names, &offset, &name, sizeof(NameHeader), 1) > 0)
	{
		if (name.number == number && name.side == side)
		{
			char *bytes = palloc(name.length);

			mr_tape_read(names, offset, bytes, name.length);
			return (MrIdImage){number, bytes, name.length};
		}
		offset += name.length;
	}
	return (MrIdImage){number};
}

static char *
name_vertex(const MrRun *run, uint32 vertex)
{
	const MrPartition *partition = (const MrPartition *) run;
	int side = mr_side_of(&run->ids, vertex);
	int64 number = mr_key_integer(mr_key_of(&run->ids, vertex), run->base_header.format.salt[side]);

	if (partition->id_type[side] == NULL)
		return psprintf(INT64_FORMAT, number);
	return mr_id_name(partition->id_type[side], look_up_name(partition->names, side, number));
}

/* The solver of a large partition may need all of the budget. */
static void
release_large_buffers(MrPartition *partition)
{
	MrTape *tapes[] = {partition->own_rows, partition->edges, partition->lists[0],
					   partition->lists[1], partition->names};

	for (Size i = 0; i < lengthof(tapes); i++)
	{
		if (tapes[i] && tapes[i]->buffer_size > TAPE_BUFFER)
			mr_tape_park(tapes[i]);
	}
}

void
mr_end_reading(MrPartition *partition, MrWeightRole role)
{
	MrRun *run = &partition->run;
	MrRoster *roster = partition->roster;
	bool is_large = mr_tape_length(partition->edges) > held_bytes(partition);

	if (roster)
	{
		mr_roster_check_size(roster, run);
		if (roster->labels.blocks)
			write_names(partition);
		run->outside_id_bytes = roster->labels.total_length;
		mr_roster_free(roster);
		partition->roster = NULL;
	}
	if (is_large)
		release_large_buffers(partition);
	partition->results =
		is_large ? mr_tape_create(partition->budget, TAPE_BUFFER)
				 : mr_partition_tape(partition, partition->rows->count, sizeof(MrSpooledRow));
	run->name_vertex = name_vertex;
	mr_feed_from_spool(&partition->source, partition->edges, role);

	/* The results may yet need a file, and that has a buffer of its own. */
	mr_charge(run->budget, partition->budget->used + BLCKSZ);
}

void
mr_free_solver_input(MrPartition *partition)
{
	if (partition->edges != partition->own_rows)
		mr_tape_free(partition->edges);
	mr_tape_free(partition->lists[0]);
	mr_tape_free(partition->lists[1]);
	mr_tape_free(partition->names);
}

void
mr_refuse_weight(MrWeightRole role, double weight, const char *subject)
{
	bool is_too_large = fabs(weight) > MR_MAX_WEIGHT;
	const char *fault = isnan(weight) ? "is NaN" : "is negative";

	ereport(ERROR,
			errcode(is_too_large ? ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE
								 : ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s of %s %s", role == MR_EDGE_COST || role == MR_EDGE_SCORE ? "cost" : "weight",
				   subject, is_too_large ? "is infinite or beyond 1e250 in magnitude" : fault),
			errhint("Correct the row, or leave it out with WHERE."));
}
