/*
 * source.h
 *	  A relation with the columns to read from it, checked and ready for SQL.
 */
#ifndef MR_SOURCE_H
#define MR_SOURCE_H

#include "input/reader.h"
#include "input/relation.h"

typedef struct MrSource
{
	MrRelation *relation;
	MrColumn *column[3];  /* first id, second id, weight; the last two may be NULL */
	MrRowFormat format;	  /* all but the salts */
	int side;			  /* for a list of ids: the side of the main input that it is about */
	bool found_no_weight; /* it looked for one, and the call did not say that there is none */

	/* If set, column[2] is this list's, and is joined on by the first id. */
	const struct MrSource *joined;

	/* If set, the rows come from this and not from a query, and "relation" has only a name. */
	void (*feed)(const struct MrSource *source, MrReader *reader);
	void *feed_argument;
} MrSource;

/* "given" holds the user's column names, or NULLs: two ids and the weight. */
extern MrSource *mr_edge_source(Oid relation, const char *const given[3], bool bipartite,
								bool weighted);
extern MrSource *mr_cost_source(Oid relation, const char *const given[3], bool bipartite,
								bool maximize);
extern MrSource *mr_member_source(Oid relation, const char *const given[3], Oid sets_relation,
								  MrSource **sets);

/* `vertices`, `capacities` or limits: ids on one side of "input".  NULL for InvalidOid. */
extern MrSource *mr_list_source(Oid relation, const MrSource *input, int side, MrWeightRole role);

/* `elements`: values for side 1 of "members".  NULL for InvalidOid. */
extern MrSource *mr_element_source(Oid relation, const MrSource *members);

/* `members` with each set's weight from `sets`, for when the sets are too many to hold. */
extern MrSource *mr_joined_source(const MrSource *members, const MrSource *sets);

/* The three values that the reader takes, and the FROM list that they come from. */
extern char *mr_source_select_list(const MrSource *source);
extern char *mr_source_from_list(const MrSource *source);

#endif
