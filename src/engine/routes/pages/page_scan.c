/*
 * page_scan.c
 *	  Lets a round's aggregate read heap pages directly.
 *
 * The executor costs several times more for each row than reading it does.  But
 * when a sequential scan hands over the first row of a page, it has already pinned
 * the page and listed the rows that the snapshot sees.  So the aggregate takes the
 * rest of that list itself.  The plan stays PostgreSQL's own, and with it rights,
 * row security, pruning, workers and predicate locks.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "executor/nodeAgg.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "pgstat.h"
#include "storage/bufmgr.h"

#include "core/compat.h"
#include "engine/routes/pages/page_scan.h"
#include "engine/routes/pages/tuples.h"

/* A node of the plan below the aggregate. */
struct MrPageScan
{
	PlanState *node;
	MrTupleLayout *layout; /* of a sequential scan */
	MrPageScan **children; /* of an Append; NULL for one that must be read row by row */
};

bool mr_batch_scan = true;

/* Replaces places in a node's output by places in its input.  0 stands for no column. */
static bool
trace_columns(List *targets, int first, AttrNumber columns[3])
{
	for (int i = 0; i < 3; i++)
	{
		Expr *value;

		if (columns[i] == 0)
			continue;
		value = list_nth_node(TargetEntry, targets, first + columns[i] - 1)->expr;
		while (IsA(value, RelabelType))
			value = ((RelabelType *) value)->arg;
		if (IsA(value, Var) && ((Var *) value)->varattno > 0)
			columns[i] = ((Var *) value)->varattno;
		else if (i == 2 && IsA(value, Const) && ((Const *) value)->constisnull)
			columns[i] = 0;
		else
			return false;
	}
	return true;
}

/* Rows that are skipped must not be missed by a filter, or by a function with side effects. */
static bool
passes_every_row(const Plan *plan)
{
	return plan->qual == NIL && !contain_volatile_functions((Node *) plan->targetlist);
}

static MrPageScan *
describe_node(PlanState *node, const AttrNumber outputs[3])
{
	AttrNumber columns[3] = {outputs[0], outputs[1], outputs[2]};
	MrPageScan *scan;

	check_stack_depth();
	if (!(IsA(node, SeqScanState) || IsA(node, AppendState)) || !passes_every_row(node->plan) ||
		!trace_columns(node->plan->targetlist, 0, columns))
		return NULL;
	scan = palloc0(sizeof(MrPageScan));
	scan->node = node;
	if (IsA(node, SeqScanState))
	{
		Relation relation = ((ScanState *) node)->ss_currentRelation;

		if (relation->rd_tableam != GetHeapamTableAmRoutine())
			return NULL;
		scan->layout = mr_tuple_layout(RelationGetDescr(relation), columns);
		return scan;
	}
	scan->children = palloc(((AppendState *) node)->as_nplans * sizeof(MrPageScan *));
	for (int i = 0; i < ((AppendState *) node)->as_nplans; i++)
		scan->children[i] = describe_node(((AppendState *) node)->appendplans[i], columns);
	return scan;
}

/* Anyone may call our aggregate beside another, or in groups, where every row must arrive. */
static Aggref *
lone_aggregate(const AggState *state)
{
	const Agg *plan = (const Agg *) state->ss.ps.plan;
	Aggref *call = state->numtrans == 1 ? state->pertrans[0].aggref : NULL;

	if (call == NULL || plan->aggstrategy != AGG_PLAIN || plan->groupingSets || call->aggfilter ||
		call->aggorder || call->aggdistinct || contain_volatile_functions((Node *) call->args))
		return NULL;
	return call;
}

MrPageScan *
mr_page_scan_begin(AggState *aggregate, int first_argument, MemoryContext context)
{
	Aggref *call = mr_batch_scan ? lone_aggregate(aggregate) : NULL;
	AttrNumber columns[3] = {1, 2, 3};
	MemoryContext caller;
	MrPageScan *scan;

	if (call == NULL || !trace_columns(call->args, first_argument, columns))
		return NULL;
	caller = MemoryContextSwitchTo(context);
	scan = describe_node(outerPlanState(aggregate), columns);
	MemoryContextSwitchTo(caller);
	return scan;
}

static MrPageScan *
current_leaf(MrPageScan *scan)
{
	while (scan && scan->children)
	{
		const AppendState *append = (const AppendState *) scan->node;

		scan = append->as_whichplan >= 0 ? scan->children[append->as_whichplan] : NULL;
	}
	return scan;
}

void
mr_read_rest_of_page(MrPageScan *scan, MrReader *reader)
{
	MrPageScan *leaf = current_leaf(scan);
	HeapScanDesc heap = leaf ? (HeapScanDesc) ((ScanState *) leaf->node)->ss_currentScanDesc : NULL;
	Relation relation;
	int count;

	if (heap == NULL || !heap->rs_inited || !(heap->rs_base.rs_flags & SO_ALLOW_PAGEMODE))
		return;
	count = (int) (heap->rs_ntuples - heap->rs_cindex) - 1;
	mr_read_tuples(leaf->layout, BufferGetPage(heap->rs_cbuf),
				   heap->rs_vistuples + heap->rs_cindex + 1, count, reader);
	heap->rs_cindex = heap->rs_ntuples - 1;
	reader->paged_rows += count;
	relation = heap->rs_base.rs_rd;
	if (pgstat_should_count_relation(relation))
		mr_tuples_returned(relation) += count;
}
