/*
 * citus.c
 *	  Rounds on the shards of a Citus table.
 *
 * Citus's planner would not push our aggregate down, so a round goes through
 * run_command_on_shards.  Citus is reached only through SQL, and so is needed
 * neither to build nor to load mrapprox.
 */
#include "postgres.h"

#include "commands/extension.h"
#include "common/base64.h"
#include "utils/builtins.h"
#include "utils/rls.h"

#include "engine/routes/route.h"

#define EQUALS " OPERATOR(pg_catalog.=) "

/* The shard's number, its node, whether it succeeded, and its summary or its error. */
static const char *const round_query =
	"SELECT shard.shardid,"
	" (SELECT pg_catalog.min(pg_catalog.concat(nodename, ':', nodeport))"
	"  FROM pg_catalog.pg_dist_shard_placement AS placement"
	"  WHERE placement.shardid" EQUALS "shard.shardid),"
	" shard.success,"
	" CASE WHEN shard.success THEN pg_catalog.decode(shard.result, 'base64') END,"
	" CASE WHEN NOT shard.success THEN shard.result END"
	" FROM pg_catalog.run_command_on_shards($1, $2) AS shard";

static bool
is_citus_table(Oid relation)
{
	return OidIsValid(get_extension_oid("citus", true)) &&
		   mr_ask("SELECT true FROM pg_catalog.pg_dist_partition"
				  " WHERE logicalrelid::pg_catalog.oid" EQUALS "$1",
				  relation);
}

/*
 * The commands run on connections of their own, outside this transaction.  It
 * may have written if it is open on other nodes, or has locked a table to write.
 */
static bool
may_have_written(void)
{
	return mr_ask("SELECT transaction_number OPERATOR(pg_catalog.<>) 0 OR EXISTS ("
				  " SELECT FROM pg_catalog.pg_locks, pg_catalog.pg_dist_partition"
				  " WHERE relation" EQUALS "logicalrelid::pg_catalog.oid"
				  " AND pid" EQUALS "pg_catalog.pg_backend_pid()"
				  " AND mode OPERATOR(pg_catalog.<>) 'AccessShareLock')"
				  " FROM pg_catalog.get_current_transaction_id()",
				  InvalidOid);
}

static bool
open_citus(MrRoute *route)
{
	const MrSource *source = route->source;

	if (!route->has_remote_rows || source->joined || !is_citus_table(source->relation->oid))
		return false;
	if (check_enable_rls(source->relation->oid, InvalidOid, true) == RLS_ENABLED)
		mr_notice_reading_once(source->relation, "Row-level security applies to it.",
							   "Call as a role that bypasses it.");
	else if (may_have_written())
		mr_notice_reading_once(
			source->relation, "A round on the shards would miss this transaction's writes.",
			"Call at the start of a transaction, before it writes or reads a distributed table.");
	else
		return true;
	return false;
}

/* run_command_on_shards passes its command through format(). */
static void
append_unformatted(StringInfo command, const char *sql)
{
	for (; *sql != '\0'; sql++)
	{
		if (*sql == '%')
			appendStringInfoChar(command, '%');
		appendStringInfoChar(command, *sql);
	}
}

static text *
shard_command(const MrRoute *route, const bytea *broadcast)
{
	int length = (int) VARSIZE(broadcast) - VARHDRSZ;
	int encoded_length = pg_b64_enc_len(length);
	StringInfoData command;

	initStringInfo(&command);
	appendStringInfoSpaces(&command, VARHDRSZ);
	append_unformatted(&command, psprintf("SELECT pg_catalog.encode(%s.mr_internal_shard("
										  "pg_catalog.decode('",
										  route->schema));
	enlargeStringInfo(&command, encoded_length);
	command.len += pg_b64_encode((const void *) VARDATA(broadcast), length,
								 command.data + command.len, encoded_length);
	append_unformatted(&command,
					   psprintf("', 'base64'), %s, %d), 'base64')",
								mr_source_select_list(route->source), MR_TAG_SQLSTATE_IN_MESSAGE));
	appendStringInfoString(&command, " FROM %s AS input");
	SET_VARSIZE(command.data, command.len);
	return (text *) command.data;
}

static void
name_shard(void *argument)
{
	errcontext("merging the summary of %s", (const char *) argument);
}

static void
report_failure(const char *shard, const char *message)
{
	const char *mark = strstr(message, MR_SQLSTATE_MARK);
	const char *code = mark ? mark + strlen(MR_SQLSTATE_MARK) : "";

	if (strlen(code) >= 5)
		ereport(ERROR, errcode(MAKE_SQLSTATE(code[0], code[1], code[2], code[3], code[4])),
				errmsg("%s failed: %.*s", shard, (int) (mark - message), message),
				code[5] != '\0' ? errhint("%s", code + 6) : 0);
	ereport(ERROR, errcode(ERRCODE_EXTERNAL_ROUTINE_EXCEPTION),
			errmsg("%s failed: %s", shard, message),
			errhint("Check that the node is up and has the same release of mrapprox."));
}

static void
take_summary(void *argument, TupleTableSlot *slot)
{
	char *shard = psprintf("shard " INT64_FORMAT " on node %s", DatumGetInt64(slot->tts_values[0]),
						   slot->tts_isnull[1] ? "?" : TextDatumGetCString(slot->tts_values[1]));
	ErrorContextCallback context = {error_context_stack, name_shard, shard};

	if (slot->tts_isnull[2] || !DatumGetBool(slot->tts_values[2]))
		report_failure(shard, slot->tts_isnull[4] ? "" : TextDatumGetCString(slot->tts_values[4]));

	/* An empty shard returns NULL, which Citus passes on as an empty string. */
	if (slot->tts_isnull[3] || VARSIZE_ANY_EXHDR(DatumGetPointer(slot->tts_values[3])) == 0)
		return;
	error_context_stack = &context;
	mr_gather(argument, mr_get_message(slot->tts_values[3]));
	error_context_stack = context.previous;
}

static void
fold_on_shards(MrRoute *route, MrGathering *gathering)
{
	Oid types[2] = {REGCLASSOID, TEXTOID};
	Datum parameters[2] = {ObjectIdGetDatum(route->source->relation->oid)};
	SPIPlanPtr plan = mr_prepare(round_query, 2, types, CURSOR_OPT_GENERIC_PLAN);

	mr_check_remote_size(VARSIZE(gathering->broadcast));
	parameters[1] = PointerGetDatum(shard_command(route, gathering->broadcast));
	mr_execute(plan, parameters, take_summary, gathering);
	SPI_freeplan(plan);
	pfree(DatumGetPointer(parameters[1]));
}

const MrRouteMethods mr_citus_route = {.is_remote = is_citus_table,
									   .open = open_citus,
									   .fold = fold_on_shards,
									   .stream = mr_stream_by_query};
