/*
 * fuzz_wire.c
 *	  A libFuzzer target for the decoders of broadcasts and summaries.
 *
 * An input is two bytes of length, a broadcast and a summary.  Both get a true
 * checksum, so that the decoders behind it are reached.  Any outcome is fine
 * but a crash, a sanitizer's report, or an error without a SQLSTATE.
 */
#include "postgres.h"

#include "fmgr.h"
#include "storage/fd.h"
#include "utils/memutils.h"

#include "core/sort.h"
#include "engine/summaries/fold.h"

#define VERTICES 8
#define LARGEST_LIMIT 100000

typedef int (*FuzzTarget)(const uint8 *data, size_t size);
extern int LLVMFuzzerRunDriver(int *argc, char ***argv, FuzzTarget target);

PG_FUNCTION_INFO_V1(mr_fuzz);

static bytea *
message_of(const uint8 *data, Size size)
{
	/* From malloc, and of the exact size, so that a read past its end is seen. */
	bytea *message = calloc(1, Max(size + VARHDRSZ, 8));

	SET_VARSIZE(message, Max(size + VARHDRSZ, 8));
	memcpy(VARDATA(message), data, size);
	mr_set_checksum(message);
	return message;
}

static void
read_rows(MrFold *fold)
{
	const Oid types[3] = {INT8OID, INT8OID, FLOAT8OID};

	mr_reader_set_types(&fold->reader, types);
	for (int64 i = 0; i < 40; i++)
	{
		NullableDatum row[3] = {{Int64GetDatum(i % VERTICES), false},
								{Int64GetDatum(i / 5), false},
								{Float8GetDatum((double) (1 + i % VERTICES)), false}};

		mr_read_row(&fold->reader, row);
	}
	mr_fold_close(fold);
}

/* Uses what was decoded as the backend would. */
static void
finish(MrFold *fold)
{
	if (fold->summary[MR_CENSUS] && mr_census_counts(fold->summary[MR_CENSUS]).overflowed)
		return;
	if (fold->summary[MR_CENSUS])
	{
		MrVertices vertices;
		uint32 *numbers = mr_census_finish(fold->summary[MR_CENSUS], &fold->request.ids, &vertices);

		if (fold->summary[MR_SAMPLE])
			mr_sampler_renumber(fold->summary[MR_SAMPLE], numbers);
	}
	if (fold->summary[MR_SAMPLE])
		(void) mr_sampler_finish(fold->summary[MR_SAMPLE]);
	if (fold->summary[MR_BEST])
	{
		MrEdges edges = mr_edges_create(fold->budget, mr_best_count(fold->summary[MR_BEST]), true);

		mr_best_append_to(fold->summary[MR_BEST], &edges);
	}
	if (fold->summary[MR_ROWS])
		(void) mr_row_sampler_finish(fold->summary[MR_ROWS]);
}

static void
decode(const bytea *broadcast, const bytea *summary)
{
	MrBudget *budget = mr_budget_create(CurrentMemoryContext, 0);
	MrRequest request = mr_request_read(budget, broadcast);
	MrFold *fold;

	/* Large buffers are lawful, but slow to allocate. */
	if (request.header.row_bytes > LARGEST_LIMIT || request.header.sample.limit > LARGEST_LIMIT)
		return;
	fold = mr_fold_create(budget, &request);
	read_rows(fold);
	mr_fold_absorb(fold, summary);
	mr_fold_close(fold);
	(void) mr_fold_summary(fold);
	finish(fold);
}

static void
decode_and_recover(const bytea *broadcast, const bytea *summary)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "fuzz", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	PG_TRY();
	{
		decode(broadcast, summary);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(scratch);
		if (CopyErrorData()->sqlerrcode == ERRCODE_INTERNAL_ERROR)
			abort();
		FlushErrorState();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static int
try_input(const uint8 *data, size_t size)
{
	Size split = size >= 2 ? Min((Size) (data[0] | data[1] << 8), size - 2) : 0;
	bytea *broadcast;
	bytea *summary;

	if (size < 2)
		return 0;
	broadcast = message_of(data + 2, split);
	summary = message_of(data + 2 + split, size - 2 - split);
	decode_and_recover(broadcast, summary);
	free(broadcast);
	free(summary);
	return 0;
}

static void
write_seed(const char *corpus, MrRequest request)
{
	static int number = 0;
	MrFold *fold = mr_fold_create(mr_budget_create(CurrentMemoryContext, 0), &request);
	bytea *broadcast = mr_request_write(&request);
	Size split = VARSIZE(broadcast) - VARHDRSZ;
	uint8 length[2] = {(uint8) split, (uint8) (split >> 8)};
	FILE *file = AllocateFile(psprintf("%s/seed-%d", corpus, number++), PG_BINARY_W);
	bytea *summary;

	read_rows(fold);
	summary = mr_fold_summary(fold);
	decode(broadcast, summary);
	if (file == NULL || fwrite(length, 2, 1, file) != 1 ||
		fwrite(VARDATA(broadcast), split, 1, file) != 1 ||
		fwrite(VARDATA(summary), VARSIZE(summary) - VARHDRSZ, 1, file) != 1)
		elog(ERROR, "could not write a seed: %m");
	FreeFile(file);
}

static void
write_census_seeds(const char *corpus, MrRequest request)
{
	request.header.is_census = true;
	request.header.sample = (MrSampleSpec){.order = MR_BY_HASH, .is_weighted = true};
	write_seed(corpus, request);
	request.header.format.id_class[0] = request.header.format.id_class[1] = MR_ID_TEXT;
	request.header.format.weight_role = MR_VERTEX_WEIGHT;
	request.header.format.bipartite = true;
	write_seed(corpus, request);
	request.header.sizing.max_memory = MR_MB;
	write_seed(corpus, request);
}

/* One blossom around all vertices, and two within it. */
static void
write_blossom_seed(const char *corpus, MrRequest request)
{
	static const MrNestedDual nested[] = {{2, 0, MR_NONE}, {4, 0, MR_NONE}, {6, 2, 0}};
	MrVertexDual vertex[VERTICES];
	MrBlossomDuals duals = {{100, {1, 1}}, VERTICES, lengthof(nested), vertex, nested};

	for (uint32 v = 0; v < VERTICES; v++)
		vertex[v] = (MrVertexDual){v, v % lengthof(nested), 0};
	request.blossom_duals = &duals;
	write_seed(corpus, request);
}

static void
write_round_seeds(const char *corpus, MrRequest request)
{
	static const double price[VERTICES] = {1, 0, 2};
	static const uint16 level[VERTICES] = {0, 1, 2, 3, MR_UNRANKED, MR_DEAD};
	static const uint32 quota[VERTICES] = {0, 1, 2, 3, 8};
	MrBudget *budget = mr_budget_create(CurrentMemoryContext, 0);

	request.ids.keys = mr_array0(budget, uint64, VERTICES + MR_KEY_PADDING);
	for (int v = 0; v < VERTICES; v++)
		request.ids.keys[v] = mr_integer_key(v, 0);
	mr_sort(budget, request.ids.keys, NULL, VERTICES);
	request.ids.side[0].count = VERTICES;
	(void) mr_ids_index(budget, &request.ids);
	request.header.sample = (MrSampleSpec){10, 0, 1, MR_BY_HASH, true, true};
	write_seed(corpus, (MrRequest){request.header, request.ids, price, NULL, quota, NULL});
	write_blossom_seed(corpus, (MrRequest){request.header, request.ids, price, NULL, quota});
	request.header.sample = (MrSampleSpec){.limit = 10, .order = MR_BY_FIRST_END};
	write_seed(corpus, (MrRequest){request.header, request.ids, NULL, level, NULL, quota});
	request.header.sample = (MrSampleSpec){0};
	request.header.format.bipartite = true;
	request.header.format.id_class[1] = MR_ID_TEXT;
	request.header.unlisted_columns = 2;
	request.header.row_order = MR_ROWS_BY_RATIO;
	request.header.row_bytes = 200;
	write_seed(corpus, (MrRequest){request.header, request.ids, NULL, level, NULL, NULL});
}

/* Takes the corpus directory and one option for libFuzzer.  Ends the process. */
Datum
mr_fuzz(PG_FUNCTION_ARGS)
{
	char *words[] = {"fuzz",	PG_GETARG_CSTRING(0), PG_GETARG_CSTRING(1),
					 "-seed=1", "-timeout=20",		  NULL};
	char **arguments = words;
	int count = lengthof(words) - 1;
	MrRequest request = {.header = {.format = {.weight_scale = 1, .weight_role = MR_EDGE_WEIGHT},
									.sizing = {MR_MB, 4 * MR_MB, 128, 0}}};

	write_census_seeds(words[1], request);
	write_round_seeds(words[1], request);
	(void) LLVMFuzzerRunDriver(&count, &arguments, try_input);
	PG_RETURN_VOID();
}
