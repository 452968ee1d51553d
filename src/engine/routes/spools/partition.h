/*
 * partition.h
 *	  The route for a window's partition, whose rows come from a spool and not from a query.
 */
#ifndef MR_PARTITION_ROUTE_H
#define MR_PARTITION_ROUTE_H

#include <math.h>

#include "core/files/tape.h"
#include "engine/routes/route.h"

/* The reader's three columns.  A row that has a NULL has no weight, and a NaN in its place. */
typedef struct MrSpooledRow
{
	int64 id[2];
	double weight;
} MrSpooledRow;

/* It needs no opening, and no SPI. */
extern const MrRouteMethods mr_partition_route;

/* Makes "source" feed the MrSpooledRows of "spool".  Its name and its sides are left as they are.
 */
extern void mr_feed_from_spool(MrSource *source, MrTape *spool, MrWeightRole role);

/* The lowest two bits of the NaN say which ids are NULL. */
static inline double
mr_missing_weight(bool first_is_null, bool second_is_null)
{
	return mr_bits_double(UINT64CONST(0x7ff8000000000000) | first_is_null | second_is_null << 1);
}

static inline void
mr_spool(MrTape *spool, int64 first, int64 second, double weight)
{
	mr_tape_write(spool, &(MrSpooledRow){{first, second}, weight}, sizeof(MrSpooledRow));
}

#endif
