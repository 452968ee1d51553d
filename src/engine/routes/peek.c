/*
 * peek.c
 *	  Looks at the first few values of a column that the call does not read.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/builtins.h"
#include "utils/resowner.h"

#include "engine/routes/peek.h"
#include "engine/routes/route.h"

/* More rows make a wrong guess rarer, and the look slower. */
#define PEEKED_ROWS 100

typedef struct Counts
{
	int numbers;
	int others;
} Counts;

static void
count_value(void *argument, TupleTableSlot *slot)
{
	Counts *counts = argument;
	char *value = slot->tts_isnull[0] ? "" : TextDatumGetCString(slot->tts_values[0]);
	char *rest;

	value += strspn(value, " ");
	if (*value == '\0')
		return;
	(void) strtod(value, &rest);
	if (rest > value && rest[strspn(rest, " \t\r\n")] == '\0')
		counts->numbers++;
	else
		counts->others++;
}

static void
count_values(const MrRelation *relation, const MrColumn *column, Counts *counts)
{
	char *query =
		psprintf("SELECT %s FROM %s", quote_identifier(column->name), relation->quoted_name);

	if (mr_is_repeatable(mr_analysis_of(mr_prepare(query, 0, NULL, 0))->query_list))
		mr_execute(mr_prepare(psprintf("%s LIMIT %d", query, PEEKED_ROWS), 0, NULL, 0), NULL,
				   count_value, counts);
}

/* A view may fail to compute a column that the call never needed, and the call must not. */
bool
mr_holds_numbers(const MrRelation *relation, const MrColumn *column)
{
	MemoryContext caller = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	Counts *counts = palloc0(sizeof(Counts));

	if (relation->kind == RELKIND_FOREIGN_TABLE || IsInParallelMode())
		return false;
	BeginInternalSubTransaction(NULL);
	PG_TRY();
	{
		MemoryContextSwitchTo(caller);
		count_values(relation, column, counts);
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		ErrorData *error;

		MemoryContextSwitchTo(caller);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
		CurrentResourceOwner = owner;
		if (ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_OPERATOR_INTERVENTION)
			ReThrowError(error);
		counts->others++;
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	CurrentResourceOwner = owner;
	return counts->numbers > 0 && counts->others == 0;
}
