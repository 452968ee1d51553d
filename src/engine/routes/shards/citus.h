/*
 * citus.h
 *	  Rounds on the shards of a Citus table.
 */
#ifndef MR_CITUS_H
#define MR_CITUS_H

#include "engine/routes/route.h"

extern bool mr_is_citus_table(Oid relation);

/* If not, a NOTICE says why. */
extern bool mr_citus_can_push_down(const MrSource *source);
extern void mr_citus_fold(MrRoute *route, MrGathering *gathering);

#endif
