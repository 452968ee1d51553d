/*
 * partition.h
 *	  The route for a window's partition, whose rows come from a feed and not from a query.
 */
#ifndef MR_PARTITION_ROUTE_H
#define MR_PARTITION_ROUTE_H

#include "engine/routes/route.h"

/* It needs no opening, and no SPI. */
extern const MrRouteMethods mr_partition_route;

#endif
