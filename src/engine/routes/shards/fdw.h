/*
 * fdw.h
 *	  Rounds on the shards of a postgres_fdw table.
 */
#ifndef MR_FDW_H
#define MR_FDW_H

#include "engine/routes/route.h"

/* Fills route->leaves, or says in a NOTICE why the rows must come here instead. */
extern bool mr_fdw_can_push_down(MrRoute *route);
extern char *mr_fdw_query(const MrRoute *route);
extern void mr_fdw_fold(MrRoute *route, MrGathering *gathering);

#endif
