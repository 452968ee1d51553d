/*
 * module.c
 *	  The library's settings, and its hook for DISCARD ALL.
 */
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "tcop/utility.h"
#include "utils/guc.h"

#include "api/report.h"
#include "api/tables/doubts.h"
#include "engine/routes/pages/page_scan.h"
#include "engine/run.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);

static ProcessUtility_hook_type next_utility_hook;

/* A pool sends DISCARD ALL before it lends the connection to someone else. */
static void
process_utility(PlannedStmt *statement, const char *query, bool is_read_only,
				ProcessUtilityContext context, ParamListInfo parameters,
				QueryEnvironment *environment, DestReceiver *destination,
				QueryCompletion *completion)
{
	const Node *command = statement->utilityStmt;
	bool discards_all =
		IsA(command, DiscardStmt) && ((const DiscardStmt *) command)->target == DISCARD_ALL;

	next_utility_hook(statement, query, is_read_only, context, parameters, environment, destination,
					  completion);
	if (discards_all)
		mr_forget_report();
}

void
_PG_init(void)
{
	DefineCustomIntVariable("mrapprox.max_memory", "Sets the most memory that one call may use.",
							"A call uses work_mem, or more if its vertices need it, up to this.",
							&mr_max_memory, mr_max_memory, 64, MAX_KILOBYTES, PGC_USERSET,
							GUC_UNIT_KB, NULL, NULL, NULL);
	DefineCustomBoolVariable("mrapprox.progress", "Reports each scan in a NOTICE as it ends.", NULL,
							 &mr_progress, false, PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomBoolVariable("mrapprox.keep_certificate",
							 "Keeps the proof of each call's bound in mr_last_certificate.", NULL,
							 &mr_keep_certificate, false, PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomBoolVariable("mrapprox.hints", "Says when a call probably misreads its input.",
							 NULL, &mr_hints, true, PGC_USERSET, 0, NULL, NULL, NULL);
	DefineCustomBoolVariable("mrapprox.batch_scan", "Lets a scan read a table's pages directly.",
							 NULL, &mr_batch_scan, true, PGC_USERSET, 0, NULL, NULL, NULL);
	MarkGUCPrefixReserved("mrapprox");
	next_utility_hook = ProcessUtility_hook ? ProcessUtility_hook : standard_ProcessUtility;
	ProcessUtility_hook = process_utility;
}
