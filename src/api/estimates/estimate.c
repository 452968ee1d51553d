/*
 * estimate.c
 *	  Tells the planner how many rows a table function will return.
 *
 * The formulas are those of a random graph with as many vertices and edges.  Planning
 * raises no error about the input: that is for the call, if it is ever made.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "funcapi.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "api/estimates/statistics.h"
#include "engine/routes/shards/routed.h"
#include "input/columns.h"

PG_FUNCTION_INFO_V1(mr_internal_estimate_rows);

/* Without statistics for a column, each of its ids is taken to have this many rows. */
#define ROWS_PER_ID 10

/* Where a row holds an array, its sizes are unknown, and a cover takes this share of the rows. */
#define COVERING_SHARE 0.2

typedef struct Call
{
	PlannerInfo *planner;
	List *arguments;
	char **names; /* of the arguments */
	MrRelation *relation;
	MrColumn *id_columns[2]; /* either is NULL if the call will not find it */
	double rows;
	double ids[2]; /* distinct, in each of those columns */
} Call;

/* False if the function has no such argument, or it is NULL or not known until execution. */
static bool
known_argument(const Call *call, const char *name, Datum *value)
{
	for (int i = 0; i < list_length(call->arguments); i++)
	{
		Node *argument;

		if (strcmp(call->names[i], name) != 0)
			continue;
		argument = list_nth(call->arguments, i);
		if (call->planner)
			argument = estimate_expression_value(call->planner, argument);
		if (!IsA(argument, Const) || ((Const *) argument)->constisnull)
			return false;
		*value = ((Const *) argument)->constvalue;
		return true;
	}
	return false;
}

static Datum
argument_or(const Call *call, const char *name, Datum fallback)
{
	(void) known_argument(call, name, &fallback);
	return fallback;
}

static const char *
column_argument(const Call *call, const char *name)
{
	Datum value;

	return known_argument(call, name, &value) ? NameStr(*DatumGetName(value)) : NULL;
}

static MrRelation *
relation_argument(const Call *call, const char *name)
{
	Datum value;

	return known_argument(call, name, &value) ? mr_describe_if_readable(DatumGetObjectId(value))
											  : NULL;
}

/* Within one group, most ids are taken to occur at both ends. */
static double
count_vertices(const Call *call)
{
	const MrRelation *listed = relation_argument(call, "vertices");

	return fmax(fmax(call->ids[0], call->ids[1]), listed ? mr_estimate_rows(listed) : 0);
}

static double
count_pairs(const Call *call)
{
	Datum b = argument_or(call, "b", Int32GetDatum(1));
	double per_source = DatumGetInt32(argument_or(call, "source_max", b));
	double per_target =
		DatumGetInt32(argument_or(call, "target_max", argument_or(call, "target_b", b)));

	if (DatumGetBool(argument_or(call, "bipartite", BoolGetDatum(false))))
		return fmin(call->rows, fmin(call->ids[0] * per_source, call->ids[1] * per_target));
	return fmin(call->rows,
				per_source * fmin(fmin(call->ids[0], call->ids[1]), count_vertices(call) / 2));
}

static double
count_independent(const Call *call)
{
	double vertices = count_vertices(call);
	double degree = 2 * call->rows / vertices;

	return vertices * log1p(degree) / degree;
}

static double
count_covering_vertices(const Call *call)
{
	return count_vertices(call) - count_independent(call);
}

static double
count_clique(const Call *call)
{
	double vertices = count_vertices(call);
	double density = 2 * call->rows / (vertices * vertices);

	return density >= 1 ? vertices : fmin(vertices, 1 + 2 * log(vertices) / -log(density));
}

static double
count_edges(const Call *call)
{
	return call->rows;
}

static double
count_covering_sets(const Call *call)
{
	double size = call->rows / call->ids[0];

	for (int i = 0; i < 2; i++)
	{
		if (call->id_columns[i] && call->id_columns[i]->type.is_array)
			return call->rows * COVERING_SHARE;
	}
	return fmin(fmin(call->ids[0], call->ids[1]), call->ids[1] / size * (1 + log(size) / 2));
}

static bool
may_have_weights(const Call *call)
{
	const char *named = column_argument(call, "weight_column");

	if (named)
		return named[0] != '\0';
	return relation_argument(call, "sets") || mr_weight_columns(call->relation, call->id_columns);
}

/* Without weights, the budget is a number of sets. */
static double
count_sets_in_budget(const Call *call)
{
	Datum budget;

	if (may_have_weights(call) || !known_argument(call, "budget", &budget))
		return count_covering_sets(call);
	return fmin(count_covering_sets(call), DatumGetFloat8(budget));
}

typedef struct Formula
{
	const char *symbol; /* a function and its twin have the same */
	const char *input;	/* the argument that names the relation */
	double (*rows)(const Call *call);
} Formula;

static const Formula formulas[] = {
	{"mr_weighted_matching", "edges", count_pairs},
	{"mr_b_matching", "edges", count_pairs},
	{"mr_assignment", "pairs", count_pairs},
	{"mr_vertex_cover", "edges", count_covering_vertices},
	{"mr_maximal_independent_set", "edges", count_independent},
	{"mr_weighted_independent_set", "edges", count_independent},
	{"mr_maximal_clique", "edges", count_clique},
	{"mr_vertex_coloring", "edges", count_vertices},
	{"mr_edge_coloring", "edges", count_edges},
	{"mr_set_cover", "members", count_covering_sets},
	{"mr_max_coverage", "members", count_sets_in_budget},
};

/* Also finds the names of the arguments.  NULL for a function that is not ours. */
static const Formula *
find_formula(Oid function, Call *call)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	const char *symbol;
	Oid *types;
	char *modes;
	bool is_null;

	if (!HeapTupleIsValid(tuple))
		return NULL;
	symbol = TextDatumGetCString(SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null));
	(void) get_func_arg_info(tuple, &types, &call->names, &modes);
	ReleaseSysCache(tuple);
	for (Size i = 0; call->names && i < lengthof(formulas); i++)
	{
		if (strcmp(symbol, formulas[i].symbol) == 0)
			return &formulas[i];
	}
	return NULL;
}

/* False if nothing is known of the input's size. */
static bool
measure_input(Call *call, const char *input)
{
	bool has_sets = strcmp(input, "members") == 0;
	const char *given[2] = {column_argument(call, has_sets ? "set_column" : "source_column"),
							column_argument(call, has_sets ? "element_column" : "target_column")};

	call->relation = relation_argument(call, input);
	if (call->relation == NULL)
		return false;
	call->rows = mr_estimate_rows(call->relation);
	if (call->rows < 0)
		return false;
	call->rows = fmax(call->rows, 1);
	mr_guess_id_columns(call->relation, given, has_sets, call->id_columns);
	for (int i = 0; i < 2; i++)
	{
		double ids =
			call->id_columns[i] ? mr_estimate_distinct(call->relation, call->id_columns[i]) : -1;

		call->ids[i] = fmax(fmin(ids < 0 ? call->rows / ROWS_PER_ID : ids, call->rows), 1);
	}
	return true;
}

Datum
mr_internal_estimate_rows(PG_FUNCTION_ARGS)
{
	SupportRequestRows *request = (SupportRequestRows *) PG_GETARG_POINTER(0);
	const Formula *formula;
	Call call;

	if (!IsA(request, SupportRequestRows) || request->node == NULL || !IsA(request->node, FuncExpr))
		PG_RETURN_POINTER(NULL);
	mr_watch_for_routing();
	call = (Call){.planner = request->root, .arguments = ((FuncExpr *) request->node)->args};
	formula = find_formula(request->funcid, &call);
	if (formula == NULL || !measure_input(&call, formula->input))
		PG_RETURN_POINTER(NULL);
	request->rows = clamp_row_est(formula->rows(&call));
	PG_RETURN_POINTER(request);
}
