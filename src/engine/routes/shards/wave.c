/*
 * wave.c
 *	  Has several senders of a Citus table run a round at once, and merges their summaries.
 *
 * master_run_on_worker takes a command for each connection, and gives back one text for each:
 * a summary in base64, or an error's first line.  It holds several copies of them all until
 * the last has answered, so a sender whose summary would not fit answers with its size instead.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/base64.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "engine/routes/shards/namesake.h"
#include "engine/routes/shards/wave.h"

/* Of each command: ours, two in Citus and one in libpq. */
#define COMMAND_COPIES 4

/* Of each answer, in libpq and in Citus; and as many again of the one that is being stored. */
#define ANSWER_COPIES 2

/* Precedes the size of a summary that was held back.  It is not a digit of base64. */
#define TOO_LARGE "#"

static const char *const wave_query =
	"SELECT success, result FROM pg_catalog.master_run_on_worker($1, $2, $3, true)";

/* Citus sleeps this many milliseconds whenever a socket runs dry, which slows a long answer. */
static const MrSetting polling = {"citus.remote_task_check_interval", "1"};

/* How Citus, libpq and PostgreSQL say that a node cannot be reached, or went away. */
static const char *const signs_of_dead_node[] = {
	"failed to connect to ",		"connection lost",		  "query result unavailable",
	"server closed the connection", "terminating connection",
};

typedef struct Wave
{
	const MrRoute *route;
	MrGathering *gathering;
	MemoryContext context;
	List *senders;
	int64 summary_limit;
	int answered;
	int64 charged;
	List *unread; /* of MrSender */
} Wave;

/* With the line breaks of encode(). */
static int64
as_base64(int64 bytes)
{
	return bytes * 77 / 57 + 4;
}

int64
mr_wave_bytes(int senders, int64 broadcast_bytes, int64 summary_bytes)
{
	return (int64) senders * COMMAND_COPIES * as_base64(broadcast_bytes) +
		   (int64) (senders + 1) * ANSWER_COPIES * as_base64(summary_bytes);
}

static void
hold(Wave *wave, int64 bytes)
{
	wave->charged += bytes;
	mr_charge(wave->gathering->fold->budget, bytes);
}

static void
append_base64(StringInfo command, const bytea *message)
{
	int length = (int) VARSIZE(message) - VARHDRSZ;
	int room = pg_b64_enc_len(length);

	enlargeStringInfo(command, room);
	command->len +=
		pg_b64_encode((const void *) VARDATA(message), length, command->data + command->len, room);
}

/* One aggregate reads all of the sender's shards, so their summaries merge on the node. */
static Datum
command_for(const Wave *wave, const MrSender *sender)
{
	char *aggregate = psprintf("%s." MR_SHARD_AGGREGATE, wave->route->schema);
	char *columns = mr_source_select_list(wave->route->source);
	StringInfoData command;
	ListCell *cell;

	initStringInfo(&command);
	appendStringInfoSpaces(&command, VARHDRSZ);
	appendStringInfo(&command,
					 "SELECT CASE WHEN pg_catalog.length(summary) OPERATOR(pg_catalog.>) %lld"
					 " THEN pg_catalog.concat('" TOO_LARGE "', pg_catalog.length(summary))"
					 " ELSE pg_catalog.encode(summary, 'base64') END"
					 " FROM (SELECT %s(pg_catalog.decode('",
					 (long long) wave->summary_limit, aggregate);
	append_base64(&command, wave->gathering->broadcast);
	appendStringInfo(&command, "', 'base64'), a, b, weight, %s) FROM (",
					 mr_guarded_tag(aggregate, "false", MR_TAG_SQLSTATE_IN_MESSAGE));
	foreach (cell, sender->shards)
		appendStringInfo(&command, "%sSELECT %s FROM %s AS input",
						 foreach_current_index(cell) > 0 ? " UNION ALL " : "", columns,
						 ((const MrCitusShard *) lfirst(cell))->quoted_name);
	appendStringInfoString(&command, ") AS shards (a, b, weight)) AS round (summary)");
	SET_VARSIZE(command.data, command.len);
	return PointerGetDatum(command.data);
}

/* Frees the texts. */
static Datum
text_array(Datum *texts, int count)
{
	ArrayType *array = construct_array(texts, count, TEXTOID, -1, false, TYPALIGN_INT);

	for (int i = 0; i < count; i++)
		pfree(DatumGetPointer(texts[i]));
	return PointerGetDatum(array);
}

static void
make_parameters(const Wave *wave, Datum parameters[3])
{
	int count = list_length(wave->senders);
	Datum *names = palloc(count * sizeof(Datum));
	Datum *ports = palloc(count * sizeof(Datum));
	Datum *commands = palloc(count * sizeof(Datum));

	for (int i = 0; i < count; i++)
	{
		const MrSender *sender = list_nth(wave->senders, i);

		names[i] = CStringGetTextDatum(sender->node->name);
		ports[i] = Int32GetDatum(sender->node->port);
		commands[i] = command_for(wave, sender);
	}
	parameters[0] = text_array(names, count);
	parameters[1] =
		PointerGetDatum(construct_array(ports, count, INT4OID, sizeof(int32), true, TYPALIGN_INT));
	parameters[2] = text_array(commands, count);
}

static void
report_failure(const char *sender, const char *message)
{
	const char *mark = strstr(message, MR_SQLSTATE_MARK);
	const char *code = mark ? mark + strlen(MR_SQLSTATE_MARK) : "";

	if (strlen(code) >= 5)
		ereport(ERROR, errcode(MAKE_SQLSTATE(code[0], code[1], code[2], code[3], code[4])),
				errmsg("%s failed: %.*s", sender, (int) (mark - message), message),
				code[5] != '\0' ? errhint("%s", code + 6) : 0);
	if (strstr(message, "more than one function named"))
		ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_FUNCTION),
				errmsg("%s failed: %s", sender, message), errhint(MR_NAMESAKE_HINT));
	ereport(ERROR, errcode(ERRCODE_EXTERNAL_ROUTINE_EXCEPTION),
			errmsg("%s failed: %s", sender, message),
			errhint("Check that the node is up and has the same release of mrapprox."));
}

/* An error of our own may quote an id, which could read like anything. */
static bool
tells_of_dead_node(const char *message)
{
	for (Size i = 0; i < lengthof(signs_of_dead_node); i++)
	{
		if (strstr(message, signs_of_dead_node[i]))
			return strstr(message, MR_SQLSTATE_MARK) == NULL;
	}
	return false;
}

/* Senders for other copies of a failed sender's shards; or else an error. */
static List *
fail_over(const MrSender *sender, const char *message)
{
	MrCitusNode *node = sender->node;
	bool was_down = node->is_down;
	List *others;

	node->is_down = true;
	others = tells_of_dead_node(message) ? mr_deal_shards(sender->shards) : NIL;
	if (others == NIL)
		report_failure(mr_sender_name(sender), message);
	if (!was_down)
		ereport(WARNING, errcode(ERRCODE_CONNECTION_FAILURE),
				errmsg("node %s:%d failed, so its shards are read on other nodes", node->name,
					   node->port),
				errdetail_internal("%s", message));
	return others;
}

static void
name_sender(void *argument)
{
	errcontext("merging the summary of %s", (const char *) argument);
}

static void
merge_summary(Wave *wave, const MrSender *sender, Datum answer, int64 length)
{
	ErrorContextCallback context = {error_context_stack, name_sender, mr_sender_name(sender)};

	/* The copies that storing the answer took are gone by now, and count only towards the peak. */
	hold(wave, length * 2 * ANSWER_COPIES);
	hold(wave, -length * ANSWER_COPIES);
	error_context_stack = &context;
	mr_gather(wave->gathering, mr_get_message(DirectFunctionCall2(binary_decode, answer,
																  CStringGetTextDatum("base64"))));
	error_context_stack = context.previous;
}

/* Answers come in the order of the commands.  Empty shards give an empty one. */
static void
take_answer(void *argument, TupleTableSlot *slot)
{
	Wave *wave = argument;
	MrSender *sender = list_nth(wave->senders, wave->answered++);
	text *answer = DatumGetTextPP(slot->tts_values[1]);
	int64 length = VARSIZE_ANY_EXHDR(answer);
	MemoryContext scratch = MemoryContextSwitchTo(wave->context);

	if (!DatumGetBool(slot->tts_values[0]))
		wave->unread = list_concat(wave->unread, fail_over(sender, text_to_cstring(answer)));
	else if (length > 0 && *VARDATA_ANY(answer) == *TOO_LARGE)
	{
		sender->summary_bytes = strtol(text_to_cstring(answer) + 1, NULL, 10);
		wave->unread = lappend(wave->unread, sender);
	}
	else if (length > 0)
	{
		MemoryContextSwitchTo(scratch);
		merge_summary(wave, sender, PointerGetDatum(answer), length);
	}
	MemoryContextSwitchTo(scratch);
}

/* The largest summary with which mr_wave_bytes stays within the memory. */
static int64
summary_limit(int senders, int64 broadcast_bytes, int64 memory)
{
	int64 limit = 0;

	for (int64 step = (int64) 1 << 30; step > 0; step /= 2)
	{
		if (senders == 1 || mr_wave_bytes(senders, broadcast_bytes, limit + step) <= memory)
			limit += step;
	}
	return limit;
}

List *
mr_run_wave(const MrRoute *route, MrGathering *gathering, List *senders, int64 memory)
{
	int count = list_length(senders);
	int64 broadcast_bytes = VARSIZE(gathering->broadcast);
	Wave wave = {route, gathering, CurrentMemoryContext, senders,
				 summary_limit(count, broadcast_bytes, memory)};
	Oid types[3] = {TEXTARRAYOID, INT4ARRAYOID, TEXTARRAYOID};
	SPIPlanPtr plan = mr_prepare(wave_query, lengthof(types), types, CURSOR_OPT_GENERIC_PLAN);
	int level = mr_apply_settings(&polling, 1);
	Datum parameters[3];

	hold(&wave, mr_wave_bytes(count, broadcast_bytes, 0));
	make_parameters(&wave, parameters);
	mr_execute(plan, parameters, take_answer, &wave);
	AtEOXact_GUC(true, level);
	SPI_freeplan(plan);
	pfree(DatumGetPointer(parameters[2]));
	hold(&wave, -wave.charged);
	gathering->broadcasts += count;
	return wave.unread;
}
