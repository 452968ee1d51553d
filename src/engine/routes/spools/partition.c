/*
 * partition.c
 *	  The route for a window's partition: each scan asks the source to feed its spool again.
 */
#include "postgres.h"

#include "engine/routes/spools/partition.h"

static void
stream_partition(MrRoute *route, MrReader *reader)
{
	route->source->feed(route->source, reader);
}

const MrRouteMethods mr_partition_route = {.fold = mr_fold_by_streaming,
										   .stream = stream_partition};
