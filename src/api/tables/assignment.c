/*
 * assignment.c
 *	  The entry point of mr_assignment.
 */
#include "postgres.h"

#include "api/tables/call.h"
#include "problems/matching/matching.h"

static void
assignment(MrCall *call)
{
	Oid pairs = mr_next_relation(call, "pairs");
	bool maximize = mr_next_bool(call, "maximize");
	bool bipartite = mr_next_bool(call, "bipartite");
	const MrSource *source;
	const char *columns[3];
	MrLimits limits = {0};
	Oid lists[2];

	limits.minimum[0] = mr_next_int(call, "source_min");
	limits.maximum[0] = mr_next_int(call, "source_max");
	limits.minimum[1] = mr_next_int(call, "target_min");
	limits.maximum[1] = mr_next_int(call, "target_max");
	lists[0] = mr_next_optional_relation(call);
	lists[1] = mr_next_optional_relation(call);
	mr_next_seed(call);
	mr_next_columns(call, columns, 3);
	if (!bipartite && OidIsValid(lists[1]))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("target_limits applies only to a bipartite input"),
				errhint("Within one group, source_limits holds the limits of all."));

	call->method = bipartite ? "shortest_paths" : "blossoms";
	source = mr_cost_source(pairs, columns, bipartite, maximize);
	for (int side = 0; side < 2; side++)
		limits.lists[side] = mr_list_source(lists[side], source, side, MR_LIMITS);
	mr_open(call, source, 2);
	mr_solve_assignment(&call->run, &limits);
}

MR_ENTRY_POINT(assignment);
