/*
 * citus.c
 *	  Rounds on the shards of a Citus table.
 *
 * Citus's planner would not push our aggregate down, so a round sends its own command over a
 * few connections to each node, in as few waves as memory allows.  Citus is reached only
 * through SQL, and so is needed neither to build nor to load mrapprox.
 */
#include "postgres.h"

#include "commands/extension.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/rls.h"

#include "engine/routes/shards/wave.h"
#include "engine/summaries/wire/sizing.h"

#define EQUALS " OPERATOR(pg_catalog.=) "

/*
 * With the messages of a wave, a call may hold this many times its budget, or this many bytes if
 * that is more.  With less, nodes would take turns more often.
 */
#define BUDGETS_WITH_MESSAGES 1.4
#define BYTES_WITH_MESSAGES (384 * MR_MB)

/* Each is a socket that this backend holds open. */
#define MAX_WAVE_SENDERS 256

typedef struct Cluster
{
	List *shards;
	bool has_said_turns;
} Cluster;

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

static double
share_of(const Cluster *cluster, const MrSender *sender)
{
	return (double) list_length(sender->shards) / list_length(cluster->shards);
}

static void
list_shards(MrRoute *route)
{
	Cluster *cluster = palloc0(sizeof(Cluster));
	ListCell *cell;

	cluster->shards = mr_citus_shards(route->source->relation);
	foreach (cell, mr_deal_shards(cluster->shards))
		route->largest_share = Max(route->largest_share, share_of(cluster, lfirst(cell)));
	route->state = cluster;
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
			source->relation,
			"This transaction is open on the nodes, and a round there would miss its writes.",
			"Call at the start of a transaction, in a query that reads no distributed table.");
	else
	{
		list_shards(route);
		return true;
	}
	return false;
}

static int64
memory_for_wave(const MrBudget *budget)
{
	int64 total =
		Max((int64) (BUDGETS_WITH_MESSAGES * (double) budget->limit), BYTES_WITH_MESSAGES);

	return Min(total, mr_max_memory * MR_KB) - budget->used - MR_RESERVED_BYTES;
}

/* How many of the first senders can run at once.  Their commands must also fit in one array. */
static int
wave_length(const List *senders, int64 broadcast_bytes, int64 memory)
{
	int64 summary_bytes = ((const MrSender *) linitial(senders))->summary_bytes;
	int count = 1;

	for (; count < Min(list_length(senders), MAX_WAVE_SENDERS); count++)
	{
		summary_bytes =
			Max(summary_bytes, ((const MrSender *) list_nth(senders, count))->summary_bytes);
		if (mr_wave_bytes(count + 1, broadcast_bytes, summary_bytes) > memory ||
			(count + 1) * broadcast_bytes > MR_REMOTE_BYTES)
			break;
	}
	return count;
}

/* Says so, once, if memory leaves a node idle that has shards to read. */
static void
notice_turns(const MrRoute *route, const MrGathering *gathering, const List *senders, int count)
{
	Cluster *cluster = route->state;
	List *nodes = NIL;
	int64 summary_bytes = 0;
	int64 wanted;
	ListCell *cell;

	foreach (cell, senders)
	{
		nodes = list_append_unique_ptr(nodes, ((MrSender *) lfirst(cell))->node);
		summary_bytes = Max(summary_bytes, ((MrSender *) lfirst(cell))->summary_bytes);
	}
	if (cluster->has_said_turns || count >= Min(list_length(nodes), MAX_WAVE_SENDERS))
		return;
	cluster->has_said_turns = true;
	wanted = gathering->fold->budget->used + MR_RESERVED_BYTES +
			 mr_wave_bytes(list_length(nodes), VARSIZE(gathering->broadcast), summary_bytes);
	ereport(
		NOTICE,
		errmsg("the nodes of \"%s\" take turns, since their messages do not fit in memory",
			   route->source->relation->name),
		errdetail("This scan would take %lld MB to run on all of them at once.",
				  (long long) (wanted / MR_MB + 1)),
		errhint("Raise work_mem, and mrapprox.max_memory if it is lower, or pass a smaller mu."));
}

static void
fold_on_shards(MrRoute *route, MrGathering *gathering)
{
	const Cluster *cluster = route->state;
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "mrapprox waves", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	List *senders = mr_deal_shards(cluster->shards);
	ListCell *cell;

	mr_check_remote_size(VARSIZE(gathering->broadcast));
	if (senders == NIL && cluster->shards != NIL)
		ereport(ERROR, errcode(ERRCODE_CONNECTION_FAILURE),
				errmsg("a shard of \"%s\" is only on nodes that failed during the call",
					   route->source->relation->name),
				errhint("Call again when they are up."));
	foreach (cell, senders)
		((MrSender *) lfirst(cell))->summary_bytes =
			mr_fold_expected_size(gathering->fold, share_of(cluster, lfirst(cell)));
	while (senders != NIL)
	{
		int64 memory = memory_for_wave(gathering->fold->budget);
		int count = wave_length(senders, VARSIZE(gathering->broadcast), memory);
		List *waiting = list_copy_tail(senders, count);

		notice_turns(route, gathering, senders, count);
		senders = list_concat(waiting,
							  mr_run_wave(route, gathering, list_truncate(senders, count), memory));
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
}

const MrRouteMethods mr_citus_route = {.is_remote = is_citus_table,
									   .open = open_citus,
									   .fold = fold_on_shards,
									   .stream = mr_stream_by_query};
