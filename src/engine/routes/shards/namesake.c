/*
 * namesake.c
 *	  Keeps a function on a shard from being called in place of our aggregate.
 *
 * The aggregate takes "any", so a namesake with exact types would win, and run with the
 * caller's rights.  But a regproc literal is an error if its name is not unique.  The parser
 * reads that literal just before it resolves the call, from the same cached list of functions,
 * so a namesake cannot slip in between the two.  That holds only while nothing after the
 * literal needs a catalog, as an operator or a cast would: hence the bare CASEs.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "engine/routes/shards/namesake.h"

#define BEFORE_TAG " THEN 0 ELSE "

char *
mr_guarded_tag(const char *aggregate, const char *never, int tag)
{
	return psprintf("CASE WHEN CASE WHEN %s THEN %s::pg_catalog.regproc END IS NOT NULL" BEFORE_TAG
					"%d END",
					never, quote_literal_cstr(aggregate), tag);
}

int
mr_tag_in(const char *sql)
{
	const char *guard = sql ? strstr(sql, MR_SHARD_AGGREGATE "'::regproc") : NULL;
	const char *before = guard ? strstr(guard, BEFORE_TAG) : NULL;

	return before ? (int) strtol(before + strlen(BEFORE_TAG), NULL, 10) : -1;
}
