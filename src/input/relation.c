/*
 * relation.c
 *	  What the catalogs say about a relation that a user passed.
 */
#include "postgres.h"

#include "access/htup_details.h"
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
#include "utils/syscache.h"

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

static bool
has_rows(char kind)
{
	return kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE || kind == RELKIND_VIEW ||
		   kind == RELKIND_MATVIEW || kind == RELKIND_FOREIGN_TABLE;
}

static bool
may_select_any_column(Oid oid)
{
	return pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
		   pg_attribute_aclcheck_all(oid, GetUserId(), ACL_SELECT, ACLMASK_ANY) == ACLCHECK_OK;
}

/* Before the lock, so that a role cannot queue for locks on what it may not read. */
static void
check_readable(Oid oid)
{
	char kind = get_rel_relkind(oid);

	if (kind == '\0')
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("relation with OID %u does not exist", oid));
	if (!has_rows(kind))
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("\"%s\" is not a table or view", get_rel_name(oid)),
				errhint("Pass a table, a foreign table, a view or a materialized view."));
	if (!may_select_any_column(oid))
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

/* The relcache's own set leaves a deferrable key out. */
static Bitmapset *
primary_key_columns(Relation relation)
{
	Bitmapset *columns = NULL;
	ListCell *cell;

	foreach (cell, RelationGetIndexList(relation))
	{
		HeapTuple tuple = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(lfirst_oid(cell)));
		Form_pg_index index;

		if (!HeapTupleIsValid(tuple))
			continue;
		index = (Form_pg_index) GETSTRUCT(tuple);
		for (int i = 0; index->indisprimary && i < index->indnkeyatts; i++)
			columns = bms_add_member(columns,
									 index->indkey.values[i] - FirstLowInvalidHeapAttributeNumber);
		ReleaseSysCache(tuple);
	}
	return columns;
}

static Oid
referenced_table(Relation relation, AttrNumber column)
{
	ListCell *cell;

	foreach (cell, RelationGetFKeyList(relation))
	{
		ForeignKeyCacheInfo *key = lfirst(cell);

		/* A key to a partitioned table comes with one to each partition. */
		for (int i = 0; i < key->nkeys && !get_rel_relispartition(key->confrelid); i++)
		{
			if (key->conkey[i] == column)
				return key->confrelid;
		}
	}
	return InvalidOid;
}

static const char *
after_prefix(const char *name, const char *prefix)
{
	return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : name;
}

/* A CSV header can leave a byte-order mark, perhaps read as Latin-1, and the quotes that it hid. */
static char *
trimmed_name(const char *name)
{
	const char *start =
		after_prefix(after_prefix(name, "\xEF\xBB\xBF"), "\xC3\xAF\xC2\xBB\xC2\xBF");
	const char *padding = start == name ? " \t\r\n" : " \t\r\n\"";
	Size length;

	start += strspn(start, padding);
	for (length = strlen(start); length > 0 && strchr(padding, start[length - 1]);)
		length--;
	return pnstrdup(start, length);
}

static List *
describe_columns(Relation relation)
{
	Bitmapset *primary_key = primary_key_columns(relation);
	Bitmapset *keys = key_columns(relation, primary_key);
	List *columns = NIL;

	for (int i = 0; i < RelationGetNumberOfAttributes(relation); i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(relation), i);
		int member = attribute->attnum - FirstLowInvalidHeapAttributeNumber;
		MrColumn *column;

		if (attribute->attisdropped)
			continue;
		column = palloc0(sizeof(MrColumn));
		column->name = pstrdup(NameStr(attribute->attname));
		column->trimmed_name = trimmed_name(column->name);
		column->referenced_table = referenced_table(relation, attribute->attnum);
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
	MrRelation *description = palloc0(sizeof(MrRelation));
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

MrRelation *
mr_describe_if_readable(Oid oid)
{
	return has_rows(get_rel_relkind(oid)) && may_select_any_column(oid) ? mr_describe_relation(oid)
																		: NULL;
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

static bool
collect_relations(Node *node, void *context)
{
	List **relations = context;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, collect_relations, context,
								 QTW_EXAMINE_RTES_BEFORE);
	if (!IsA(node, RangeTblEntry))
		return expression_tree_walker(node, collect_relations, context);
	if (((RangeTblEntry *) node)->rtekind == RTE_RELATION)
		*relations = list_append_unique_oid(*relations, ((RangeTblEntry *) node)->relid);
	return false;
}

List *
mr_relations_read(List *queries)
{
	List *relations = NIL;

	(void) collect_relations((Node *) queries, &relations);
	return relations;
}
