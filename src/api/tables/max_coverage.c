/*
 * max_coverage.c
 *	  The SQL entry point of mr_max_coverage.
 */
#include "postgres.h"

#include "api/tables/call.h"
#include "problems/set_cover/set_cover.h"

static void
max_coverage(MrCall *call)
{
	Oid members = mr_next_relation(call, "members");
	double budget = mr_next_float(call, "budget");
	const char *columns[3];
	MrSource *sets;
	Oid sets_relation;
	Oid elements;

	call->method = "greedy";
	mr_next_mu(call);
	sets_relation = mr_next_optional_relation(call);
	elements = mr_next_optional_relation(call);
	mr_next_effort_and_seed(call);
	mr_next_columns(call, columns, 3);
	mr_open(call, mr_member_source(members, columns, sets_relation, &sets), 1);
	mr_solve_max_coverage(&call->run, sets, mr_element_source(elements, call->run.source), budget);
}

MR_ENTRY_POINT(max_coverage);
