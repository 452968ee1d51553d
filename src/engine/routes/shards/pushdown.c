/*
 * pushdown.c
 *	  Has the planner leave a round's aggregates to postgres_fdw, and checks that it did.
 *
 * Left alone, the planner fetches the rows of a table that it takes to be empty, and of one
 * with a domain column, since it cannot know that the shard has that type.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/paths.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"

#include "engine/routes/shards/pushdown.h"
#include "engine/routes/sql.h"
#include "input/types.h"

static set_rel_pathlist_hook_type next_hook = NULL;
static bool is_hooked = false;
static bool is_planning_round = false;

/*
 * A column is sent by name, so its type here only decides whether it may be.  An implicit cast
 * is not sent at all, and the aggregate, which takes "any", would not restore it.
 */
static bool
make_shippable(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, Var))
	{
		MrType type = mr_resolve_type(((Var *) node)->vartype);

		((Var *) node)->vartype = type.is_array ? get_array_type(type.base) : type.base;
	}
	if (IsA(node, FuncExpr) && ((FuncExpr *) node)->funcformat == COERCE_IMPLICIT_CAST)
		((FuncExpr *) node)->funcformat = COERCE_EXPLICIT_CAST;
	return expression_tree_walker(node, make_shippable, context);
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
	(void) make_shippable((Node *) root->processed_tlist, NULL);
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
