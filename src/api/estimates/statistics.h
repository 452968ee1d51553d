/*
 * statistics.h
 *	  What the planner's statistics say about a relation.  Each answer is -1 if they say nothing.
 */
#ifndef MR_STATISTICS_H
#define MR_STATISTICS_H

#include "input/relation.h"

extern double mr_estimate_rows(const MrRelation *relation);
extern double mr_estimate_distinct(const MrRelation *relation, const MrColumn *column);

#endif
