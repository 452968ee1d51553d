/*
 * choose.c
 *	  Opens the best route that can serve a source.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "engine/routes/choose.h"
#include "engine/routes/shards/routed.h"
#include "engine/routes/spools/partition.h"

/* Best first.  The last serves any source. */
static const MrRouteMethods *const routes[] = {&mr_citus_route, &mr_fdw_route, &mr_key_spool_route,
											   &mr_local_route, &mr_row_spool_route};

static bool
has_remote_rows(SPIPlanPtr plan)
{
	ListCell *cell;

	foreach (cell, mr_relations_read(mr_analysis_of(plan)->query_list))
	{
		for (Size i = 0; i < lengthof(routes); i++)
		{
			if (routes[i]->is_remote && routes[i]->is_remote(lfirst_oid(cell)))
				return true;
		}
	}
	return false;
}

MrRoute *
mr_route_open(const MrSource *source, Oid schema)
{
	MrRoute *route = palloc0(sizeof(MrRoute));

	route->source = source;
	if (source->feed)
	{
		route->methods = &mr_partition_route;
		return route;
	}
	mr_warn_if_routed();
	route->schema = quote_identifier(get_namespace_name(schema));
	route->rows_plan = mr_prepare_rows(source, 0);
	route->has_remote_rows = has_remote_rows(route->rows_plan);
	for (Size i = 0; route->methods == NULL; i++)
	{
		if (routes[i]->open(route))
			route->methods = routes[i];
	}
	return route;
}

void
mr_route_close(MrRoute *route)
{
	if (route->methods->close)
		route->methods->close(route);
}
