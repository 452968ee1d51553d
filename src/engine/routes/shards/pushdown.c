/*
 * pushdown.c
 *	  Has the planner leave a round's aggregates to postgres_fdw, and checks that it did.
 *
 * Left alone, the planner fetches the rows of a table that it takes to be empty; of one with a
 * domain column, since it cannot know that the shard has that type; and of one with a virtual
 * column whose formula has a collation, or a cast through text.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/paths.h"
#include "parser/parsetree.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "engine/routes/shards/pushdown.h"
#include "engine/routes/sql.h"
#include "input/types.h"

static set_rel_pathlist_hook_type next_hook = NULL;
static bool is_hooked = false;
static bool is_planning_round = false;

/* postgres_fdw sends no cast that goes through text, but it sends the two calls that make one. */
static Node *
as_function_calls(const CoerceViaIO *cast)
{
	Oid output;
	Oid input;
	Oid parameter;
	bool is_varlena;
	List *arguments;

	getTypeOutputInfo(exprType((Node *) cast->arg), &output, &is_varlena);
	getTypeInputInfo(cast->resulttype, &input, &parameter);
	arguments = list_make1(makeFuncExpr(output, CSTRINGOID, list_make1(cast->arg), InvalidOid,
										InvalidOid, COERCE_EXPLICIT_CALL));
	if (get_func_nargs(input) == 3)
		arguments = list_make3(
			linitial(arguments),
			makeConst(OIDOID, -1, InvalidOid, sizeof(Oid), ObjectIdGetDatum(parameter), false,
					  true),
			makeConst(INT4OID, -1, InvalidOid, sizeof(int32), Int32GetDatum(-1), false, true));
	return (Node *) makeFuncExpr(input, cast->resulttype, arguments, cast->resultcollid, InvalidOid,
								 COERCE_EXPLICIT_CALL);
}

/*
 * A column is sent by name, so its type here only decides whether it may be.  An implicit cast
 * is not sent at all, and the aggregate, which takes "any", would not restore it.  Joining two
 * texts uses no collation, but is not sent if it has one.
 */
static Node *
shippable(Node *node, void *context)
{
	node = expression_tree_mutator(node, shippable, context);
	if (node == NULL)
		return NULL;
	if (IsA(node, Var))
	{
		MrType type = mr_resolve_type(((Var *) node)->vartype);

		((Var *) node)->vartype = type.is_array ? get_array_type(type.base) : type.base;
	}
	if (IsA(node, FuncExpr) && ((FuncExpr *) node)->funcformat == COERCE_IMPLICIT_CAST)
		((FuncExpr *) node)->funcformat = COERCE_EXPLICIT_CAST;
	if (IsA(node, OpExpr) && ((OpExpr *) node)->opfuncid == F_TEXTCAT)
		((OpExpr *) node)->inputcollid = InvalidOid;
	return IsA(node, CoerceViaIO) ? as_function_calls((CoerceViaIO *) node) : node;
}

/* The aggregate compares bytes, so it needs no collation, which could keep it here. */
static void
make_shippable(Aggref *call)
{
	ListCell *cell;

	call->inputcollid = InvalidOid;
	foreach (cell, call->args)
	{
		TargetEntry *argument = lfirst(cell);
		Node *value = shippable((Node *) argument->expr, NULL);

		if (IsA(value, RelabelType) &&
			exprType((Node *) ((RelabelType *) value)->arg) == exprType(value))
			value = (Node *) ((RelabelType *) value)->arg;
		argument->expr = (Expr *) value;
	}
}

/* The cost of a remote aggregate is worked out afresh, and so does not rise with these paths'. */
static void
discourage_fetching(PlannerInfo *root, RelOptInfo *relation, Index index, RangeTblEntry *entry)
{
	ListCell *cell;

	if (next_hook)
		next_hook(root, relation, index, entry);
	if (!is_planning_round || relation->fdwroutine == NULL || !root->parse->hasAggs)
		return;
	foreach (cell, root->processed_tlist)
	{
		if (IsA(lfirst_node(TargetEntry, cell)->expr, Aggref))
			make_shippable((Aggref *) lfirst_node(TargetEntry, cell)->expr);
	}
	foreach (cell, relation->pathlist)
	{
		((Path *) lfirst(cell))->startup_cost += disable_cost;
		((Path *) lfirst(cell))->total_cost += disable_cost;
	}
}

/* A foreign scan that aggregates scans no one relation. */
static Oid
fetched_table(const PlannedStmt *statement, const Plan *plan)
{
	ListCell *cell;

	check_stack_depth();
	if (plan == NULL)
		return InvalidOid;
	if (IsA(plan, ForeignScan) && ((const Scan *) plan)->scanrelid > 0)
		return rt_fetch(((const Scan *) plan)->scanrelid, statement->rtable)->relid;
	if (IsA(plan, SubqueryScan))
		return fetched_table(statement, ((const SubqueryScan *) plan)->subplan);
	if (!IsA(plan, Append))
		return fetched_table(statement, plan->lefttree);
	foreach (cell, ((const Append *) plan)->appendplans)
	{
		Oid table = fetched_table(statement, lfirst(cell));

		if (OidIsValid(table))
			return table;
	}
	return InvalidOid;
}

Oid
mr_plan_pushdown(SPIPlanPtr round)
{
	const PlannedStmt *volatile statement = NULL;

	/* The hook stays, since a library that is loaded later may chain its own to it. */
	if (!is_hooked)
	{
		next_hook = set_rel_pathlist_hook;
		set_rel_pathlist_hook = discourage_fetching;
		is_hooked = true;
	}
	is_planning_round = true;
	PG_TRY();
	{
		statement = mr_plan_now(round);
	}
	PG_FINALLY();
	{
		is_planning_round = false;
	}
	PG_END_TRY();
	return fetched_table(statement, statement->planTree);
}
