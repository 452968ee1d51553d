/*
 * refine.h
 *	  Improves and bounds a set cover.
 */
#ifndef MR_COVER_REFINE_H
#define MR_COVER_REFINE_H

#include "problems/set_cover/answer.h"

/* Leaves the cover no heavier and without a redundant set, and the bound no looser. */
extern void mr_refine_set_cover(MrRun *run, MrSetCover *cover);

#endif
