/*
 * redundant.h
 *	  Drops the redundant sets of a cover that memory may not hold.
 */
#ifndef MR_COVER_REDUNDANT_H
#define MR_COVER_REDUNDANT_H

#include "engine/ranking.h"
#include "problems/set_cover/answer.h"

/* Dearest first.  Each scan fetches at most "limit" memberships. */
extern void mr_drop_redundant_sets(MrSetCover *cover, MrRanking *ranking, int64 limit);

#endif
