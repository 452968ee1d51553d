/*
 * limits.c
 *	  Each vertex's minimum and maximum, and the errors about them.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "problems/matching/assignment/limits.h"

/* An error names at most this many vertices. */
#define NAMED_VERTICES 5

static const char *const side_names[] = {"source", "target"};

static void
refuse_negative(int side, const char *which, int32 limit)
{
	if (limit < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s_%s must be 0 or more", side_names[side], which),
				errhint("It is a number of pairs for each %s.", side_names[side]));
}

static void
refuse_several_partners(const char *subject)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("%s is above 1, which is supported only for a bipartite input", subject),
			errhint("Pass bipartite => true if sources and targets are different things. "
					"Otherwise mr_b_matching gives each vertex several partners."));
}

/* A list may give every vertex a limit of its own, and then the arguments need not agree. */
void
mr_check_limit_arguments(const MrLimits *limits, bool bipartite)
{
	for (int side = 0; side < 2; side++)
	{
		refuse_negative(side, "min", limits->minimum[side]);
		refuse_negative(side, "max", limits->maximum[side]);
	}
	if (!bipartite && limits->maximum[0] > 1)
		refuse_several_partners("source_max");
	for (int side = 0; side < 1 + bipartite; side++)
	{
		const char *name = side_names[side];

		if (limits->minimum[side] > limits->maximum[side] && limits->lists[side] == NULL)
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("%s_min (%d) is above %s_max (%d)", name, limits->minimum[side], name,
						   limits->maximum[side]),
					errhint("Raise %s_max, which is 1 by default, or lower %s_min.", name, name));
	}
}

double
mr_minimum_of(const MrRun *run, const MrLimits *limits, uint32 vertex)
{
	const double *listed = run->vertices.minimum;

	return listed && !isnan(listed[vertex]) ? listed[vertex]
											: limits->minimum[mr_side_of(&run->ids, vertex)];
}

double
mr_maximum_of(const MrRun *run, const MrLimits *limits, uint32 vertex)
{
	const double *listed = run->vertices.value;

	return listed && !isnan(listed[vertex]) ? listed[vertex]
											: limits->maximum[mr_side_of(&run->ids, vertex)];
}

static const char *
kind_of(const MrRun *run, uint32 vertex)
{
	return run->base_header.format.bipartite ? side_names[mr_side_of(&run->ids, vertex)] : "id";
}

void
mr_check_vertex_limits(const MrRun *run, const MrLimits *limits)
{
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		double minimum = mr_minimum_of(run, limits, v);
		double maximum = mr_maximum_of(run, limits, v);

		CHECK_FOR_INTERRUPTS();
		if (!run->base_header.format.bipartite && maximum > 1)
			refuse_several_partners(psprintf("the maximum of id %s", mr_vertex_name(run, v)));
		if (minimum > maximum)
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("the minimum of %s %s (%.15g) is above its maximum (%.15g)",
						   kind_of(run, v), mr_vertex_name(run, v), minimum, maximum),
					errhint("Correct its limits. Where it has none of its own, the call's apply."));
	}
}

/* Shorter names first, so that numbers are in order. */
static int
compare_names(const void *one, const void *other)
{
	const char *first = *(const char *const *) one;
	const char *second = *(const char *const *) other;

	if (strlen(first) != strlen(second))
		return strlen(first) < strlen(second) ? -1 : 1;
	return strcmp(first, second);
}

static char *
list_names(const MrRun *run, const uint32 *vertices, uint32 count)
{
	uint32 named = Min(count, NAMED_VERTICES);
	const char *names[NAMED_VERTICES];
	StringInfoData list;

	for (uint32 i = 0; i < named; i++)
		names[i] = mr_vertex_name(run, vertices[i]);
	qsort((void *) names, named, sizeof(char *), compare_names);
	initStringInfo(&list);
	for (uint32 i = 0; i < named; i++)
	{
		if (i > 0)
			appendStringInfoString(&list, i == count - 1 ? " and " : ", ");
		appendStringInfoString(&list, names[i]);
	}
	if (count > named)
		appendStringInfo(&list, " and %u more", count - named);
	return list.data;
}

void
mr_refuse_minimums(const MrRun *run, const MrLimits *limits, const uint32 *vertices, uint32 count,
				   int64 available)
{
	char *kind = pstrdup(kind_of(run, vertices[0]));
	double needed = 0;

	kind[0] = (char) pg_ascii_toupper(kind[0]);
	for (uint32 i = 0; i < count; i++)
		needed += mr_minimum_of(run, limits, vertices[i]);
	ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg("the minimums of the assignment cannot be met"),
			count == 1 ? errdetail("%s %s needs %.15g %s, but can get only %lld.", kind,
								   list_names(run, vertices, count), needed,
								   needed == 1 ? "pair" : "pairs", (long long) available)
					   : errdetail("%ss %s together need %.15g pairs, but can get only %lld.", kind,
								   list_names(run, vertices, count), needed, (long long) available),
			errhint("Lower their minimums, allow them more pairs, or raise their partners' "
					"maximums."));
}
