/*
 * peek.h
 *	  Looks at the first few values of a column that the call does not read.
 */
#ifndef MR_PEEK_H
#define MR_PEEK_H

#include "input/relation.h"

/* False also if there are none, or if looking might fail or be noticed. */
extern bool mr_holds_numbers(const MrRelation *relation, const MrColumn *column);

#endif
