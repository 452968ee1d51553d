/*
 * pushdown.h
 *	  Has the planner leave a round's aggregates to postgres_fdw, and checks that it did.
 */
#ifndef MR_PUSHDOWN_H
#define MR_PUSHDOWN_H

#include "executor/spi.h"

/* Plans the round for good.  Returns a foreign table whose rows it would fetch, or InvalidOid. */
extern Oid mr_plan_pushdown(SPIPlanPtr round);

#endif
