/*
 * columns.h
 *	  Finding columns by name.
 *
 * Each function returns a column that the caller may select, or raises an
 * error that lists the columns and hints at the call to make.  "given" is the
 * user's argument, or NULL.
 */
#ifndef MR_COLUMNS_H
#define MR_COLUMNS_H

#include "input/relation.h"

extern void mr_find_ends(const MrRelation *relation, const char *const given[2], MrColumn *ends[2]);
extern void mr_find_set_and_element(const MrRelation *relation, const char *const given[2],
									MrColumn *found[2]);
extern MrColumn *mr_find_id(const MrRelation *relation);
extern MrColumn *mr_find_element_id(const MrRelation *relation);
extern MrColumn *mr_find_capacity(const MrRelation *relation, MrColumn *id);

/* The minimum and the maximum; either may be NULL. */
extern void mr_find_limits(const MrRelation *relation, MrColumn *id, MrColumn *limits[2]);

/*
 * NULL if there is no weight.  "taken" holds the id columns, the second perhaps
 * NULL.  "has_argument" says whether the function has a weight_column to hint at.
 */
extern MrColumn *mr_find_weight(const MrRelation *relation, const char *given,
								MrColumn *const taken[2], bool has_argument);
extern MrColumn *mr_find_cost(const MrRelation *relation, const char *given,
							  MrColumn *const taken[2]);

/* The columns that are recognised as a weight.  This one raises no error. */
extern List *mr_weight_columns(const MrRelation *relation, MrColumn *const taken[2]);

/* The ends, or the set and the element.  This one gives NULL in place of an error. */
extern void mr_guess_id_columns(const MrRelation *relation, const char *const given[2],
								bool has_sets, MrColumn *found[2]);

/* Whether recognised ends are more than the bare words, as hour_from and hour_to are. */
extern bool mr_ends_have_stem(MrColumn *const ends[2]);
extern bool mr_has_column(const MrRelation *relation, const char *name);

#endif
