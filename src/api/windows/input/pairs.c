/*
 * pairs.c
 *	  Reads a partition whose rows are pairs, with the limits of their ends.
 */
#include "postgres.h"

#include "api/windows/input/input.h"

#define WEIGHT 2

/* The places in MrMember.value. */
#define MAXIMUM 0
#define MINIMUM 1

typedef struct Reading
{
	MrPartition *partition;
	const MrPairArguments *arguments;
	const MrIdArgument *ends;
	int limited_ends;	 /* the first so many have limits to read in every row */
	bool is_entered[2];	 /* by end: its ids go through the roster */
	MrEndLimits limits;	 /* the first that each side was given */
	bool has_limits[2];	 /* by side */
	bool limits_vary[2]; /* from one id to another */
} Reading;

static inline int
side_of(const Reading *reading, int end)
{
	return reading->arguments->bipartite ? end : 0;
}

static bool
is_assignment(const Reading *reading)
{
	return reading->arguments->minimum[0] != 0;
}

static int32
read_limit(const Reading *reading, int end, int position, MrIdImage id)
{
	NullableDatum limit = mr_argument(reading->partition, position);
	const char *suffix = position == reading->arguments->minimum[end] ? "min" : "max";

	if (limit.isnull || DatumGetInt32(limit.value) < 0)
		ereport(ERROR,
				errcode(limit.isnull ? ERRCODE_NULL_VALUE_NOT_ALLOWED
									 : ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s_%s of id %s %s", end == 0 ? "source" : "target",
					   is_assignment(reading) ? suffix : "b",
					   mr_id_name(reading->ends[end].type, id),
					   limit.isnull ? "is NULL" : "is negative"),
				errhint("It is a number of pairs, 0 or more."));
	return DatumGetInt32(limit.value);
}

static void
note_limits(Reading *reading, int end, MrMember *member, MrIdImage id)
{
	const MrPairArguments *arguments = reading->arguments;
	int side = side_of(reading, end);
	int32 maximum = read_limit(reading, end, arguments->maximum[end], id);
	int32 minimum =
		is_assignment(reading) ? read_limit(reading, end, arguments->minimum[end], id) : 0;
	const char *hint =
		arguments->bipartite
			? "Give an id the same limits in each of its rows."
			: "Give an id the same limits in each of its rows, as source and as target.";

	mr_set_member_value(reading->partition, member, MAXIMUM, maximum,
						is_assignment(reading) ? "maximums" : "capacities", hint);
	mr_set_member_value(reading->partition, member, MINIMUM, minimum, "minimums", hint);
	if (!reading->has_limits[side])
	{
		reading->has_limits[side] = true;
		reading->limits.maximum[side] = maximum;
		reading->limits.minimum[side] = minimum;
	}
	reading->limits_vary[side] |=
		maximum != reading->limits.maximum[side] || minimum != reading->limits.minimum[side];
}

static bool
lacks_a_limit(const Reading *reading, int end)
{
	return mr_argument(reading->partition, reading->arguments->maximum[end]).isnull ||
		   (is_assignment(reading) &&
			mr_argument(reading->partition, reading->arguments->minimum[end]).isnull);
}

/* An outer join leaves NULL limits in the rows that are skipped, and those say nothing. */
static int64
enter_end(Reading *reading, int end, MrIdImage id, bool is_skipped)
{
	MrMember *member = mr_roster_enter(reading->partition->roster, side_of(reading, end), id);

	if (end < reading->limited_ends && !(is_skipped && lacks_a_limit(reading, end)))
		note_limits(reading, end, member, id);
	return member->number;
}

static void
read_pair(void *argument)
{
	Reading *reading = argument;
	MrPartition *partition = reading->partition;
	MrWeightRole role = reading->arguments->role;
	NullableDatum given =
		role == MR_NO_WEIGHT ? (NullableDatum){Float8GetDatum(1)} : mr_argument(partition, WEIGHT);
	double weight = DatumGetFloat8(given.value);
	bool is_null[2];
	bool is_skipped = given.isnull;
	MrIdImage ids[2];

	for (int end = 0; end < 2; end++)
	{
		NullableDatum id = mr_argument(partition, end);

		if (reading->ends[end].cast)
			id = mr_cast_id(&reading->ends[end], id);
		is_null[end] = id.isnull;
		is_skipped |= id.isnull;
		ids[end] = id.isnull ? (MrIdImage){0} : mr_id_image(reading->ends[end].type, id.value);
	}
	if (is_skipped)
		weight = mr_missing_weight(is_null[0], is_null[1]);
	else if (!mr_is_valid_weight(role, weight))
		mr_refuse_weight(role, weight,
						 psprintf("edge (%s, %s)", mr_id_name(reading->ends[0].type, ids[0]),
								  mr_id_name(reading->ends[1].type, ids[1])));
	for (int end = 0; end < 2; end++)
	{
		if (reading->is_entered[end] && !is_null[end])
			ids[end].number = enter_end(reading, end, ids[end], is_skipped);
	}
	partition->skipped_rows += is_skipped;
	mr_spool(partition->edges, ids[0].number, ids[1].number, weight);
}

/* Whether an argument is the same valid limit in every row.  One that is absent is 0. */
static bool
is_fixed_limit(const MrPartition *partition, int position, int32 *limit)
{
	NullableDatum argument = mr_argument(partition, position);

	*limit = position == 0 ? 0 : DatumGetInt32(argument.value);
	return position == 0 ||
		   (partition->rows->is_fixed[position] && !argument.isnull && *limit >= 0);
}

/* Returns how many of the ends have limits that must be read from each row. */
static int
take_fixed_limits(Reading *reading)
{
	const MrPairArguments *arguments = reading->arguments;
	MrEndLimits *limits = &reading->limits;
	bool is_fixed[2];

	for (int end = 0; end < 2; end++)
		is_fixed[end] =
			is_fixed_limit(reading->partition, arguments->maximum[end], &limits->maximum[end]) &&
			is_fixed_limit(reading->partition, arguments->minimum[end], &limits->minimum[end]);
	if (arguments->bipartite)
		return is_fixed[1] ? !is_fixed[0] : 2;

	/* Within one group, an assignment's source limits apply to all if it is given no others. */
	if (is_assignment(reading) && is_fixed[1] && limits->minimum[1] == 0 && limits->maximum[1] == 1)
		return !is_fixed[0];
	return is_fixed[0] && is_fixed[1] && limits->maximum[0] == limits->maximum[1] &&
				   limits->minimum[0] == limits->minimum[1]
			   ? 0
			   : 2;
}

/* Limits that all the ids of a side share need no list. */
static void
finish_limits(Reading *reading)
{
	MrEndLimits *limits = &reading->limits;

	for (int side = 0; side < reading->limited_ends; side++)
	{
		if (reading->limits_vary[side])
			limits->lists[side] = mr_list_members(reading->partition, side,
												  is_assignment(reading) ? MR_LIMITS : MR_CAPACITY);
		if (reading->limits_vary[side] || !reading->has_limits[side])
		{
			limits->minimum[side] = 0;
			limits->maximum[side] = 1;
		}
	}
	if (!reading->arguments->bipartite)
	{
		limits->minimum[1] = limits->minimum[0];
		limits->maximum[1] = limits->maximum[0];
	}
}

MrEndLimits
mr_read_pairs(MrPartition *partition, const MrPairArguments *arguments)
{
	MrIdArgument *ends = partition->id_arguments->ends[arguments->bipartite];
	Reading reading = {partition, arguments, ends};

	if (ends[0].type == NULL)
		mr_describe_ends(partition->id_arguments->call, arguments->bipartite, ends);
	reading.limited_ends = take_fixed_limits(&reading);
	for (int end = 0; end < 2; end++)
	{
		partition->id_type[end] = ends[end].type;
		reading.is_entered[end] = ends[end].type->kind != MR_WHOLE_ID || end < reading.limited_ends;
	}
	if (reading.is_entered[0] || reading.is_entered[1])
		mr_open_roster(partition, Max(arguments->floor_per_vertex, MR_PAPER_FLOOR));
	partition->source.format.bipartite = arguments->bipartite;
	partition->edges = partition->own_rows;
	mr_rows_visit(partition->rows, read_pair, &reading);
	finish_limits(&reading);
	mr_end_reading(partition, arguments->role);
	return reading.limits;
}
