/*
 * namesake.h
 *	  Keeps a function on a shard from being called in place of our aggregate.
 */
#ifndef MR_NAMESAKE_H
#define MR_NAMESAKE_H

#define MR_SHARD_AGGREGATE "mr_internal_shard"

#define MR_NAMESAKE_HINT                                                                           \
	"Drop the function there that hides mrapprox's own, and install mrapprox in a schema where "   \
	"only trusted roles can create."

/*
 * The last argument of our aggregate, as SQL.  It comes to "tag", but a shard refuses to parse
 * it if the aggregate has a namesake.  "aggregate" is its oid or qualified name, and "never" a
 * false condition that no planner resolves before the shard's.
 */
extern char *mr_guarded_tag(const char *aggregate, const char *never, int tag);

/* The tag in the SQL that an error quotes, or -1. */
extern int mr_tag_in(const char *sql);

#endif
