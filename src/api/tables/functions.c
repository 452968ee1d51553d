/*
 * functions.c
 *	  The SQL entry points.  Each reads its arguments in the order declared.
 */
#include "postgres.h"

#include "api/tables/call.h"
#include "problems/clique/clique.h"
#include "problems/coloring/coloring.h"
#include "problems/independent_set/independent_set.h"
#include "problems/matching/matching.h"
#include "problems/set_cover/set_cover.h"

/* Reads the arguments that name columns, which come last, and opens the edges. */
static const MrSource *
edge_source(MrCall *call, Oid edges, bool bipartite, bool weighted)
{
	const char *columns[3] = {NULL, NULL, NULL};

	mr_next_columns(call, columns, weighted ? 3 : 2);
	return mr_edge_source(edges, columns, bipartite, weighted);
}

static void
weighted_matching(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");

	call->method = "local_ratio";
	mr_next_mu(call);
	mr_next_effort_and_seed(call);
	mr_open(call, edge_source(call, edges, mr_next_bool(call, "bipartite"), true), 2);
	mr_solve_matching(&call->run, &(MrCapacities){.fallback = {1, 1}}, 0);
}

static void
b_matching(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");
	MrCapacities capacities = {.fallback = {mr_next_capacity(call, "b", NULL)}};
	const int32 unset = -1;
	const MrSource *source;
	Oid lists[2];
	double epsilon;
	bool bipartite;

	call->method = "local_ratio";
	mr_next_mu(call);
	epsilon = mr_next_epsilon(call);
	mr_next_effort_and_seed(call);
	lists[0] = mr_next_optional_relation(call);
	bipartite = mr_next_bool(call, "bipartite");
	capacities.fallback[1] = mr_next_capacity(call, "target_b", &unset);
	lists[1] = mr_next_optional_relation(call);
	if (!bipartite && (capacities.fallback[1] != unset || OidIsValid(lists[1])))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("target_b and target_capacities apply only to a bipartite input"),
				errhint("Pass bipartite => true."));
	if (capacities.fallback[1] == unset)
		capacities.fallback[1] = capacities.fallback[0];
	source = edge_source(call, edges, bipartite, true);
	for (int side = 0; side < 2; side++)
		capacities.lists[side] = mr_list_source(lists[side], source, side, MR_CAPACITY);
	mr_open(call, source, 2);
	mr_solve_matching(&call->run, &capacities, epsilon);
}

static void
vertex_cover(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");
	Oid vertices;

	call->method = "local_ratio";
	mr_next_mu(call);
	vertices = mr_next_optional_relation(call);
	mr_next_effort_and_seed(call);
	mr_open(call, edge_source(call, edges, false, false), 1);
	mr_solve_vertex_cover(&call->run,
						  mr_list_source(vertices, call->run.source, 0, MR_VERTEX_WEIGHT));
}

static void
set_cover(MrCall *call)
{
	Oid members = mr_next_relation(call, "members");
	const char *columns[3];
	MrSource *sets;
	Oid sets_relation;
	bool by_local_ratio;
	double epsilon;

	mr_next_mu(call);
	sets_relation = mr_next_optional_relation(call);
	by_local_ratio = mr_next_method(call, "greedy", "local_ratio");
	epsilon = mr_next_epsilon(call);
	mr_next_effort_and_seed(call);
	mr_next_columns(call, columns, 3);
	mr_open(call, mr_member_source(members, columns, sets_relation, &sets), 1);
	if (by_local_ratio)
		mr_solve_set_cover_by_local_ratio(&call->run, sets);
	else
		mr_solve_set_cover_greedily(&call->run, sets, epsilon);
}

static void
maximal_independent_set(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");
	Oid vertices;
	bool by_phases;

	mr_next_mu(call);
	vertices = mr_next_optional_relation(call);
	by_phases = mr_next_method(call, "classes", "phases");
	mr_next_effort_and_seed(call);
	mr_open(call, edge_source(call, edges, false, false), 1);
	mr_solve_independent_set(
		&call->run, mr_list_source(vertices, call->run.source, 0, MR_NO_WEIGHT), by_phases);
}

static void
weighted_independent_set(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");
	Oid vertices = mr_next_relation(call, "vertices");

	call->method = "greedy";
	mr_next_mu(call);
	mr_next_effort_and_seed(call);
	mr_open(call, edge_source(call, edges, false, false), 1);
	mr_solve_weighted_independent_set(
		&call->run, mr_list_source(vertices, call->run.source, 0, MR_SIGNED_VERTEX_WEIGHT));
}

static void
maximal_clique(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");

	call->method = "hungry_greedy";
	mr_next_mu(call);
	mr_next_effort_and_seed(call);
	mr_open(call, edge_source(call, edges, false, false), 1);
	mr_solve_clique(&call->run);
}

static void
vertex_coloring(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");
	Oid vertices;

	call->method = "random_groups";
	mr_next_mu(call);
	vertices = mr_next_optional_relation(call);
	mr_next_effort_and_seed(call);
	mr_open(call, edge_source(call, edges, false, false), 1);
	mr_solve_vertex_coloring(&call->run,
							 mr_list_source(vertices, call->run.source, 0, MR_NO_WEIGHT));
}

static void
edge_coloring(MrCall *call)
{
	Oid edges = mr_next_relation(call, "edges");

	call->method = "random_groups";
	mr_next_mu(call);
	mr_next_effort_and_seed(call);
	mr_open(call, edge_source(call, edges, mr_next_bool(call, "bipartite"), false), 2);
	mr_solve_edge_coloring(&call->run);
}

MR_ENTRY_POINT(weighted_matching);
MR_ENTRY_POINT(b_matching);
MR_ENTRY_POINT(vertex_cover);
MR_ENTRY_POINT(set_cover);
MR_ENTRY_POINT(maximal_independent_set);
MR_ENTRY_POINT(weighted_independent_set);
MR_ENTRY_POINT(maximal_clique);
MR_ENTRY_POINT(vertex_coloring);
MR_ENTRY_POINT(edge_coloring);
