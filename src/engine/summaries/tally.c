/*
 * tally.c
 *	  The summary that adds up, for each vertex, a whole number from each of its neighbours.
 */
#include "postgres.h"

#include "engine/summaries/tally.h"

typedef struct Tally
{
	const MrRequest *request;
	uint64 *total;
} Tally;

static void *
create(MrBudget *budget, const MrRequest *request)
{
	Tally *tally;

	if (request->value == NULL)
		return NULL;
	tally = mr_array(budget, Tally, 1);
	*tally = (Tally){request, mr_array0(budget, uint64, request->ids.count)};
	return tally;
}

static void
add(void *summary, MrBatch *batch)
{
	const uint32 *value = ((Tally *) summary)->request->value;
	uint64 *tally = ((Tally *) summary)->total;

	/* Most values are often 0, and a total that is not touched costs no cache miss. */
	for (int end = 0; end < 2; end++)
	{
		uint16 chosen[MR_BATCH_ROWS] = {0};
		int count = 0;

		for (int i = 0; i < batch->count; i++)
		{
			chosen[count] = (uint16) i;
			count += value[batch->vertex[end][i]] != 0;
		}
		for (int k = 0; k < count; k++)
			tally[batch->vertex[1 - end][chosen[k]]] += value[batch->vertex[end][chosen[k]]];
	}
}

static void
write_totals(const void *summary, MrWriter *writer)
{
	const Tally *tally = summary;

	mr_put(writer, tally->total, tally->request->ids.count * sizeof(uint64));
}

static void
absorb(void *summary, MrCursor *cursor, MrNumbering *numbering)
{
	Tally *tally = summary;
	const uint64 *theirs = mr_take_array(cursor, uint64, numbering->count);

	for (uint32 v = 0; v < numbering->count; v++)
		tally->total[v] += theirs[v];
}

uint64 *
mr_tally_finish(void *summary)
{
	uint64 *total = ((Tally *) summary)->total;

	mr_free(summary);
	return total;
}

const MrSummaryMethods mr_tally_summary = {create, add, NULL, write_totals, absorb};
