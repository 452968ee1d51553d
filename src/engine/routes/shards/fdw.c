/*
 * fdw.c
 *	  Rounds on the shards of a postgres_fdw table.
 *
 * An aggregate over the parent would pull every row, so a round is a UNION ALL
 * of one aggregate for each leaf.  That goes round the parent's privileges and
 * policies, and is done only where it shows the caller nothing more.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "commands/defrem.h"
#include "commands/extension.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "parser/parse_func.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "engine/routes/route.h"
#include "engine/routes/shards/namesake.h"
#include "engine/routes/shards/pushdown.h"

/* Shards that have no statistics are taken to be equal, give or take this factor. */
#define UNEVENNESS 1.25

typedef struct Obstacle
{
	const char *reason; /* NULL if there is none */
	const char *remedy;
} Obstacle;

typedef struct Shards
{
	List *leaves;	  /* their oids, in the order of their tags */
	List *leaf_names; /* for errors */
	char *round_query;
	SPIPlanPtr round_plan;
	MrGathering *gathering;
	int merging; /* the tag of the summary being merged, or -1 */
} Shards;

/*
 * postgres_fdw prints the broadcast, and the constants of a select list, by these settings.
 * A round reads only tables here, so no view of the user's runs under them.
 */
static const MrSetting sending_settings[] = {
	{"bytea_output", "hex"},	   {"search_path", "pg_catalog"}, {"extra_float_digits", "3"},
	{"intervalstyle", "postgres"}, {"datestyle", "ISO"},
};

static bool
is_foreign(Oid relation)
{
	return get_rel_relkind(relation) == RELKIND_FOREIGN_TABLE;
}

static bool
has_foreign_rows(Oid relation)
{
	ListCell *cell;

	foreach (cell, find_all_inheritors(relation, AccessShareLock, NULL))
	{
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
			return true;
	}
	return false;
}

static ForeignServer *
server_of(Oid leaf)
{
	return GetForeignServer(GetForeignTable(leaf)->serverid);
}

static bool
uses_postgres_fdw(const ForeignServer *server)
{
	Oid extension = get_extension_oid("postgres_fdw", true);
	Oid handler = GetForeignDataWrapper(server->fdwid)->fdwhandler;

	return OidIsValid(extension) && getExtensionOfObject(ProcedureRelationId, handler) == extension;
}

static bool
lists_our_extension(const ForeignServer *server)
{
	ListCell *option;
	ListCell *name;

	foreach (option, server->options)
	{
		List *names;

		if (strcmp(lfirst_node(DefElem, option)->defname, "extensions") != 0 ||
			!SplitIdentifierString(pstrdup(defGetString(lfirst(option))), ',', &names))
			continue;
		foreach (name, names)
		{
			if (strcmp(lfirst(name), "mrapprox") == 0)
				return true;
		}
	}
	return false;
}

static bool
may_read_directly(const MrSource *source, Oid leaf)
{
	for (int i = 0; i < 3; i++)
	{
		if (source->column[i] && !mr_may_select(leaf, get_attnum(leaf, source->column[i]->name)))
			return false;
	}
	return mr_schema_aclcheck(get_rel_namespace(leaf), GetUserId(), ACL_USAGE) == ACLCHECK_OK;
}

static Obstacle
obstacle_at(const MrSource *source, Oid relation)
{
	if (check_enable_rls(relation, InvalidOid, true) == RLS_ENABLED)
		return (Obstacle){psprintf("Row-level security applies to \"%s\".", get_rel_name(relation)),
						  "Call as a role that bypasses it, or keep the policies on the shards."};
	if (get_rel_relkind(relation) != RELKIND_PARTITIONED_TABLE &&
		!may_read_directly(source, relation))
		return (Obstacle){psprintf("You may not select from its partition \"%s\" directly.",
								   get_rel_name(relation)),
						  "Grant SELECT on every partition, and USAGE on its schema."};
	if (is_foreign(relation) && !uses_postgres_fdw(server_of(relation)))
		return (Obstacle){psprintf("\"%s\" does not use postgres_fdw.", get_rel_name(relation)),
						  "Only postgres_fdw can run a round remotely."};
	if (is_foreign(relation) && !lists_our_extension(server_of(relation)))
		return (Obstacle){psprintf("Server \"%s\" does not list mrapprox among its extensions.",
								   server_of(relation)->servername),
						  psprintf("Install mrapprox there, and run ALTER SERVER %s OPTIONS (ADD "
								   "extensions 'mrapprox').",
								   quote_identifier(server_of(relation)->servername))};
	return (Obstacle){NULL, NULL};
}

/* The name is made now: the catalogs cannot be read while an error is in flight. */
static void
add_leaf(Shards *shards, Oid leaf)
{
	char *name = psprintf("shard \"%s\"", get_rel_name(leaf));

	if (is_foreign(leaf))
		name = psprintf("%s on server \"%s\"", name, server_of(leaf)->servername);
	shards->leaves = lappend_oid(shards->leaves, leaf);
	shards->leaf_names = lappend(shards->leaf_names, name);
}

/* Lists the leaves, or says in a NOTICE why the rows must come here instead. */
static bool
can_push_down(const MrRoute *route, Shards *shards)
{
	const MrRelation *parent = route->source->relation;
	Obstacle obstacle = {NULL, NULL};
	bool has_shards = false;
	ListCell *cell;

	foreach (cell, find_all_inheritors(parent->oid, AccessShareLock, NULL))
	{
		Oid relation = lfirst_oid(cell);

		/* As a query of the parent would, pass over other sessions' temporary children. */
		if (isOtherTempNamespace(get_rel_namespace(relation)))
			continue;
		has_shards |= is_foreign(relation) && uses_postgres_fdw(server_of(relation));
		if (obstacle.reason == NULL)
			obstacle = obstacle_at(route->source, relation);
		if (get_rel_relkind(relation) != RELKIND_PARTITIONED_TABLE)
			add_leaf(shards, relation);
	}
	if (parent->kind == RELKIND_VIEW)
		obstacle = (Obstacle){"It is a view over remote rows.",
							  "Define the view on the shards, or pass the table itself."};
	if (obstacle.reason && (has_shards || parent->kind == RELKIND_VIEW))
		mr_notice_reading_once(parent, obstacle.reason, obstacle.remedy);
	return has_shards && obstacle.reason == NULL;
}

/* As text, for a regproc literal: by name it would be refused here if it had a namesake. */
static char *
aggregate_oid(const MrRoute *route)
{
	static const Oid types[] = {BYTEAOID, ANYOID, ANYOID, ANYOID, INT4OID};
	text *name = cstring_to_text(psprintf("%s." MR_SHARD_AGGREGATE, route->schema));

	return psprintf("%u",
					LookupFuncName(textToQualifiedNameList(name), lengthof(types), types, false));
}

/* The tag is an argument so that it shows in the remote SQL that an error quotes. */
static char *
round_query(const MrRoute *route, const Shards *shards)
{
	char *columns = mr_source_select_list(route->source);
	char *aggregate = aggregate_oid(route);
	StringInfoData query;
	ListCell *cell;

	initStringInfo(&query);
	foreach (cell, shards->leaves)
	{
		int tag = foreach_current_index(cell);

		appendStringInfo(&query, "%sSELECT %s.", tag > 0 ? " UNION ALL " : "", route->schema);
		if (is_foreign(lfirst_oid(cell)))
			appendStringInfo(&query, MR_SHARD_AGGREGATE "($1, %s, %s)", columns,
							 mr_guarded_tag(aggregate, "$1 IS NULL", tag));
		else
			appendStringInfo(&query, "mr_internal_round($1, %s)", columns);
		appendStringInfo(&query, ", %d FROM ONLY %s AS input", tag,
						 mr_quoted_relation_name(lfirst_oid(cell)));
	}
	return query.data;
}

/* A scan that fetches rows must read the same leaves, whatever is attached meanwhile. */
static char *
rows_query(const MrRoute *route, const Shards *shards)
{
	char *columns = mr_source_select_list(route->source);
	StringInfoData query;
	ListCell *cell;

	initStringInfo(&query);
	foreach (cell, shards->leaves)
		appendStringInfo(&query, "%sSELECT %s FROM ONLY %s AS input",
						 query.len > 0 ? " UNION ALL " : "", columns,
						 mr_quoted_relation_name(lfirst_oid(cell)));
	return query.data;
}

/* As ANALYZE counted them; -1 if it has not. */
static double
counted_rows(Oid leaf)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(leaf));
	double rows;

	if (!HeapTupleIsValid(tuple))
		return -1;
	rows = ((Form_pg_class) GETSTRUCT(tuple))->reltuples;
	ReleaseSysCache(tuple);
	return rows;
}

/* Leaves on this server only make a shard's share smaller. */
static double
largest_share(const Shards *shards)
{
	int count = 0;
	double total = 0;
	double most = 0;
	bool is_counted = true;
	ListCell *cell;

	foreach (cell, shards->leaves)
	{
		double rows = counted_rows(lfirst_oid(cell));

		if (!is_foreign(lfirst_oid(cell)))
			continue;
		count++;
		is_counted &= rows >= 0;
		total += rows;
		most = Max(most, rows);
	}
	return is_counted && total > 0 ? most / total : Min(UNEVENNESS / count, 1);
}

static void
name_shard(const MrRoute *route, ErrorData *error)
{
	const Shards *shards = route->state;
	int tag = shards->merging >= 0 ? shards->merging : mr_tag_in(error->context);

	if (tag < 0 || tag >= list_length(shards->leaf_names))
		return;
	error->message =
		psprintf("%s failed: %s", (char *) list_nth(shards->leaf_names, tag), error->message);
	if (error->sqlerrcode == ERRCODE_UNDEFINED_FUNCTION ||
		error->sqlerrcode == ERRCODE_UNDEFINED_SCHEMA)
		error->hint = psprintf("Run CREATE EXTENSION mrapprox SCHEMA %s there.", route->schema);
	if (error->sqlerrcode == ERRCODE_AMBIGUOUS_FUNCTION)
		error->hint = pstrdup(MR_NAMESAKE_HINT);
}

/* The round's query has a line's worth for each shard, and none of it helps. */
static void
shorten_context(const Shards *shards, ErrorData *error)
{
	char *query = error->context ? strstr(error->context, shards->round_query) : NULL;

	if (query)
		error->context = psprintf("%.*s...%s", (int) (query - error->context), error->context,
								  query + strlen(shards->round_query));
}

/* Runs an action, and names the shard in an error that comes from one. */
static void
talk_to_shards(MrRoute *route, void (*action)(MrRoute *route))
{
	MemoryContext caller = CurrentMemoryContext;
	int level = mr_apply_settings(sending_settings, lengthof(sending_settings));

	PG_TRY();
	{
		action(route);
	}
	PG_CATCH();
	{
		ErrorData *error;

		MemoryContextSwitchTo(caller);
		error = CopyErrorData();
		FlushErrorState();
		name_shard(route, error);
		shorten_context(route->state, error);
		ReThrowError(error);
	}
	PG_END_TRY();
	AtEOXact_GUC(true, level);
}

/* Leaves no plan if it would fetch rows.  With use_remote_estimate, this reaches the shards. */
static void
plan_round(MrRoute *route)
{
	Shards *shards = route->state;
	SPIPlanPtr plan = mr_prepare_round(shards->round_query);
	Oid fetched = mr_plan_pushdown(plan);

	if (!OidIsValid(fetched))
		shards->round_plan = plan;
	else
		mr_notice_reading_once(
			route->source->relation,
			psprintf("postgres_fdw cannot have the shard of \"%s\" compute its columns.",
					 get_rel_name(fetched)),
			"Generate the columns on the shard, and declare them as plain columns here.");
}

static bool
open_fdw(MrRoute *route)
{
	Shards *shards = palloc0(sizeof(Shards));

	if (!route->has_remote_rows || route->source->joined || !can_push_down(route, shards))
		return false;
	shards->round_query = round_query(route, shards);
	shards->merging = -1;
	route->state = shards;
	talk_to_shards(route, plan_round);
	if (shards->round_plan == NULL)
		return false;
	route->rows_plan = mr_prepare(rows_query(route, shards), 0, NULL, 0);
	route->largest_share = largest_share(shards);
	return true;
}

static void
take_summary(void *argument, TupleTableSlot *slot)
{
	Shards *shards = argument;

	if (slot->tts_isnull[0])
		return;
	shards->merging = DatumGetInt32(slot->tts_values[1]);
	mr_gather(shards->gathering, mr_get_message(slot->tts_values[0]));
	shards->merging = -1;
}

static void
run_round(MrRoute *route)
{
	Shards *shards = route->state;

	mr_execute_round(shards->round_plan, shards->gathering, take_summary, shards);
}

static void
fold_on_shards(MrRoute *route, MrGathering *gathering)
{
	mr_check_remote_size(VARSIZE(gathering->broadcast));
	((Shards *) route->state)->gathering = gathering;
	talk_to_shards(route, run_round);
}

const MrRouteMethods mr_fdw_route = {.is_remote = has_foreign_rows,
									 .open = open_fdw,
									 .fold = fold_on_shards,
									 .stream = mr_stream_by_query};
