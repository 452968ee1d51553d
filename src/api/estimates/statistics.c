/*
 * statistics.c
 *	  What the planner's statistics say about a relation.
 *
 * A view is taken to be as large as the largest table that gives it a column.  Planning
 * its query would be closer, but could run its functions and contact its shards.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_statistic.h"
#include "miscadmin.h"
#include "optimizer/plancat.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteHandler.h"
#include "storage/bufmgr.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "api/estimates/statistics.h"

/* Views can be replaced so that they refer to each other in a circle. */
#define MOST_NESTED_VIEWS 16

typedef struct Origin
{
	Oid table; /* InvalidOid if the column is computed */
	AttrNumber column;
} Origin;

static Origin
origin_of(Oid relation, AttrNumber column)
{
	Origin origin = {relation, column};

	for (int depth = 0; get_rel_relkind(origin.table) == RELKIND_VIEW; depth++)
	{
		Relation view = relation_open(origin.table, AccessShareLock);
		const TargetEntry *entry =
			get_tle_by_resno(get_view_query(view)->targetList, origin.column);

		origin = entry && depth < MOST_NESTED_VIEWS ? (Origin){entry->resorigtbl, entry->resorigcol}
													: (Origin){InvalidOid};
		relation_close(view, NoLock);
	}
	return origin;
}

static double
count_own_rows(Oid table)
{
	Relation relation = relation_open(table, NoLock);
	double rows = relation->rd_rel->reltuples;
	double visible_share;
	BlockNumber pages;

	if (relation->rd_rel->relkind == RELKIND_PARTITIONED_TABLE)
		rows = -1;
	else if (RELKIND_HAS_TABLE_AM(relation->rd_rel->relkind) && !RELATION_IS_OTHER_TEMP(relation))
	{
		estimate_rel_size(relation, NULL, &pages, &rows, &visible_share);

		/* Another extension may keep the rows elsewhere, as Citus does. */
		if (RelationGetNumberOfBlocks(relation) == 0)
			rows = -1;
	}
	relation_close(relation, NoLock);
	return rows;
}

static double
count_rows(Oid table)
{
	Relation parent = try_relation_open(table, AccessShareLock);
	double total = -1;
	ListCell *cell;

	if (parent == NULL)
		return -1;
	foreach (cell, find_all_inheritors(table, AccessShareLock, NULL))
	{
		double rows = count_own_rows(lfirst_oid(cell));

		if (rows >= 0)
			total = Max(total, 0) + rows;
	}
	relation_close(parent, NoLock);
	return total;
}

double
mr_estimate_rows(const MrRelation *relation)
{
	List *tables = NIL;
	double most = -1;
	ListCell *cell;

	foreach (cell, relation->columns)
		tables = list_append_unique_oid(
			tables, origin_of(relation->oid, ((MrColumn *) lfirst(cell))->number).table);
	foreach (cell, tables)
	{
		double rows = OidIsValid(lfirst_oid(cell)) ? count_rows(lfirst_oid(cell)) : -1;

		most = Max(most, rows);
	}
	return most;
}

double
mr_estimate_distinct(const MrRelation *relation, const MrColumn *column)
{
	Origin origin = origin_of(relation->oid, column->number);
	HeapTuple tuple;
	double distinct;

	if (!OidIsValid(origin.table))
		return -1;
	tuple = SearchSysCache3(STATRELATTINH, ObjectIdGetDatum(origin.table),
							Int16GetDatum(origin.column), BoolGetDatum(has_subclass(origin.table)));
	if (!HeapTupleIsValid(tuple))
		return -1;
	distinct = ((Form_pg_statistic) GETSTRUCT(tuple))->stadistinct;
	ReleaseSysCache(tuple);

	/* Below 0 it is a share of the rows, and 0 is unknown. */
	if (distinct < 0)
		distinct *= -count_rows(origin.table);
	return distinct > 0 ? distinct : -1;
}
