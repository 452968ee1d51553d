/*
 * least_cover.h
 *	  The lightest cover by a few sets.
 */
#ifndef MR_COVER_LEAST_COVER_H
#define MR_COVER_LEAST_COVER_H

#include "core/steps.h"
#include "problems/set_cover/exact/classes.h"

/* Gives one with no redundant set, or returns false if the steps ran out.  Reorders the classes. */
extern bool mr_find_least_cover(MrClasses *classes, const double *weight, uint32 set_count,
								MrSteps steps, uint32 *cover);

#endif
