/*
 * arguments.c
 *	  The checks of arguments that table functions and window functions share.
 */
#include "postgres.h"

#include "api/arguments.h"

#define MAX_EFFORT 9

void
mr_refuse_null_argument(const char *name)
{
	ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
			errmsg("argument %s must not be NULL", name),
			errhint("Pass a value, or leave the argument out if it has a default."));
}

void
mr_require_range(bool holds, const char *name, const char *range, const char *hint)
{
	if (!holds)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s must be %s", name, range), errhint("%s", hint));
}

int
mr_checked_effort(Datum argument)
{
	int effort = DatumGetInt32(argument);

	mr_require_range(effort >= 0 && effort <= MAX_EFFORT, "effort", "between 0 and 9",
					 "The default is 1. Each level roughly doubles the work.");
	return effort;
}
