/*
 * local.c
 *	  The route for rows on this server: a round is one aggregate, with PostgreSQL's workers.
 */
#include "postgres.h"

#include "engine/routes/route.h"

/* Rows from elsewhere would travel in every round, and might change between them. */
static bool
open_local(MrRoute *route)
{
	if (route->has_remote_rows || !mr_is_repeatable(mr_analysis_of(route->rows_plan)->query_list))
		return false;
	route->state = mr_prepare_round(psprintf("SELECT %s.mr_internal_round($1, %s) FROM %s",
											 route->schema, mr_source_select_list(route->source),
											 mr_source_from_list(route->source)));
	return true;
}

/* There is a summary here only if the whole query ran in one worker. */
static void
take_summary(void *argument, TupleTableSlot *slot)
{
	if (!slot->tts_isnull[0])
		mr_gather(argument, mr_get_message(slot->tts_values[0]));
}

/* Every scan runs the one plan, so all see the same partitions, whatever is attached meanwhile. */
static void
fold_locally(MrRoute *route, MrGathering *gathering)
{
	mr_execute_round(route->state, gathering, take_summary, gathering);
}

const MrRouteMethods mr_local_route = {
	.open = open_local, .fold = fold_locally, .folds_into_sink = true};
