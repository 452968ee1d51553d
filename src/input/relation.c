/*
 * relation.c
 *	  What the catalogs say about a relation that a user passed.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/sysattr.h"
#include "catalog/objectaddress.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "input/relation.h"

char *
mr_quoted_relation_name(Oid oid)
{
	return quote_qualified_identifier(get_namespace_name(get_rel_namespace(oid)),
									  get_rel_name(oid));
}

bool
mr_may_select(Oid relation, AttrNumber column)
{
	return pg_class_aclcheck(relation, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
		   pg_attribute_aclcheck(relation, column, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
}

void
mr_require_select(const MrRelation *relation, const MrColumn *column)
{
	if (!column->is_visible)
		aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(relation->kind), relation->name);
}

/* Before the lock, so that a role cannot queue for locks on what it may not read. */
static void
check_readable(Oid oid)
{
	char kind = get_rel_relkind(oid);

	if (kind == '\0')
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("relation with OID %u does not exist", oid));
	if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
		kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("\"%s\" is not a table or view", get_rel_name(oid)),
				errhint("Pass a table, a foreign table, a view or a materialized view."));
	if (pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) != ACLCHECK_OK &&
		pg_attribute_aclcheck_all(oid, GetUserId(), ACL_SELECT, ACLMASK_ANY) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, get_relkind_objtype(kind), get_rel_name(oid));
}

/* Offset by FirstLowInvalidHeapAttributeNumber, as the relcache's own sets are. */
static Bitmapset *
key_columns(Relation relation, const Bitmapset *primary_key)
{
	Bitmapset *keys =
		bms_union(primary_key, RelationGetIndexAttrBitmap(relation, INDEX_ATTR_BITMAP_KEY));
	ListCell *cell;

	foreach (cell, RelationGetFKeyList(relation))
	{
		ForeignKeyCacheInfo *key = lfirst(cell);

		for (int i = 0; i < key->nkeys; i++)
			keys = bms_add_member(keys, key->conkey[i] - FirstLowInvalidHeapAttributeNumber);
	}
	return keys;
}

static List *
describe_columns(Relation relation)
{
	Bitmapset *primary_key = RelationGetIndexAttrBitmap(relation, INDEX_ATTR_BITMAP_PRIMARY_KEY);
	Bitmapset *keys = key_columns(relation, primary_key);
	List *columns = NIL;

	for (int i = 0; i < RelationGetNumberOfAttributes(relation); i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(relation), i);
		int member = attribute->attnum - FirstLowInvalidHeapAttributeNumber;
		MrColumn *column;

		if (attribute->attisdropped)
			continue;
		column = palloc(sizeof(MrColumn));
		column->name = pstrdup(NameStr(attribute->attname));
		column->number = attribute->attnum;
		column->declared_type = attribute->atttypid;
		column->type = mr_resolve_type(attribute->atttypid);
		column->collation = attribute->attcollation;
		column->is_visible = mr_may_select(RelationGetRelid(relation), attribute->attnum);
		column->is_key = bms_is_member(member, keys);
		column->is_primary_key =
			bms_is_member(member, primary_key) && bms_num_members(primary_key) == 1;
		columns = lappend(columns, column);
	}
	return columns;
}

MrRelation *
mr_describe_relation(Oid oid)
{
	MrRelation *description = palloc(sizeof(MrRelation));
	Relation relation;

	check_readable(oid);
	relation = try_relation_open(oid, AccessShareLock);
	if (relation == NULL)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("relation with OID %u does not exist", oid));
	description->oid = oid;
	description->kind = relation->rd_rel->relkind;
	description->name = pstrdup(RelationGetRelationName(relation));
	description->quoted_name = mr_quoted_relation_name(oid);
	description->columns = describe_columns(relation);
	relation_close(relation, NoLock);
	return description;
}

/*
 * Finds what lets the order of rows decide which rows come out, or with what
 * values: a float sum, a tie in a window, the row that DISTINCT ON keeps.
 * Functions in FROM count too, since they may be as costly as our own.
 */
static bool
depends_on_row_order(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
	{
		RangeTblEntry *entry = (RangeTblEntry *) node;

		return entry->tablesample != NULL || (entry->rtekind == RTE_FUNCTION &&
											  contain_mutable_functions((Node *) entry->functions));
	}
	if (IsA(node, Query))
	{
		Query *query = (Query *) node;

		return query->limitCount || query->limitOffset || query->hasDistinctOn || query->hasAggs ||
			   query->hasWindowFuncs ||
			   query_tree_walker(query, depends_on_row_order, context, QTW_EXAMINE_RTES_BEFORE);
	}
	return expression_tree_walker(node, depends_on_row_order, context);
}

bool
mr_is_repeatable(List *queries)
{
	return !contain_volatile_functions((Node *) queries) &&
		   !depends_on_row_order((Node *) queries, NULL);
}
