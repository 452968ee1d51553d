/*
 * routed.c
 *	  Explains what goes wrong when Citus sends a whole query, with our call in it, to one node.
 *
 * Citus does so if the query's own tables all lie on that node.  It does not know that the call
 * reads a relation too, and no function can ask to stay on the coordinator.
 */
#include "postgres.h"

#include "access/xact.h"
#include "commands/extension.h"
#include "executor/executor.h"
#include "utils/guc.h"

#include "core/compat.h"
#include "engine/routes/shards/routed.h"

/* How Citus names its connections to nodes, and the context of an error that comes back. */
#define NODE_APPLICATION "citus_internal"
#define NODE_CONTEXT "while executing command on "

#define REMEDY "Store the call's result in a table first, and join that."

static ExecutorRun_hook_type next_hook = NULL;

/* When the last transaction that planned a call began. */
static TimestampTz watched_transaction = 0;

static void
explain_missing_relation(void *context)
{
	MemoryContext caller;
	const ErrorData *error;

	if (geterrcode() != ERRCODE_UNDEFINED_TABLE && geterrcode() != ERRCODE_UNDEFINED_SCHEMA)
		return;
	caller = MemoryContextSwitchTo(context);
	error = CopyErrorData();
	MemoryContextSwitchTo(caller);
	if (error->context && strstr(error->context, NODE_CONTEXT) && error->hint == NULL)
		(void) errhint("Citus routed this query to one node, and a call of mrapprox in it cannot "
					   "read the coordinator's tables from there. " REMEDY);
}

static void
run_executor(MR_EXECUTOR_RUN_PARAMETERS)
{
	ErrorContextCallback callback = {error_context_stack, explain_missing_relation,
									 CurrentMemoryContext};

	if (watched_transaction == GetCurrentTransactionStartTimestamp())
		error_context_stack = &callback;
	next_hook(MR_EXECUTOR_RUN_ARGUMENTS);
	error_context_stack = callback.previous;
}

void
mr_watch_for_routing(void)
{
	if (!OidIsValid(get_extension_oid("citus", true)))
		return;
	if (next_hook == NULL)
	{
		next_hook = ExecutorRun_hook ? ExecutorRun_hook : standard_ExecutorRun;
		ExecutorRun_hook = run_executor;
	}
	watched_transaction = GetCurrentTransactionStartTimestamp();
}

void
mr_warn_if_routed(void)
{
	if (strncmp(application_name, NODE_APPLICATION, strlen(NODE_APPLICATION)) == 0)
		ereport(WARNING, errmsg("Citus routed this query to one node, and mrapprox's call with it"),
				errdetail("The call sees that node's tables, and its report stays there: "
						  "mr_last_run here does not describe it."),
				errhint(REMEDY));
}
