/*
 * fold.c
 *	  Looks up each batch of rows, and hands it to the summaries that were asked for.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/summaries/fold.h"
#include "engine/summaries/matrix.h"
#include "engine/summaries/tally.h"
#include "engine/summaries/wire/sizing.h"

static const MrSummaryMethods *const methods[MR_SUMMARY_KINDS] = {
	[MR_CENSUS] = &mr_census_summary, [MR_SAMPLE] = &mr_sample_summary,
	[MR_BEST] = &mr_best_summary,	  [MR_TALLY] = &mr_tally_summary,
	[MR_ROWS] = &mr_rows_summary,	  [MR_MATRIX] = &mr_matrix_summary,
};

/* The state of this many vertices stays in the processor's cache. */
#define CACHED_VERTICES 120000

/* A line asked for this many rows ago has arrived. */
#define PEEK_DISTANCE 6

/*
 * Prefetching a whole batch at once still waits for memory.  Asking for each
 * row's lines as it arrives hides that wait behind the executor's own work.
 */
static void
peek_in_census(void *argument, MrBatch *batch)
{
	const MrFold *fold = argument;

	mr_census_prefetch(fold->summary[MR_CENSUS], batch->key[0][batch->count - 1],
					   batch->key[1][batch->count - 1]);
}

static void
peek_in_dictionary(void *argument, MrBatch *batch)
{
	const MrFold *fold = argument;
	const MrRequest *request = &fold->request;

	for (int column = 0; column < 2; column++)
	{
		int side = request->header.format.bipartite ? column : 0;
		uint32 vertex;

		mr_prefetch(mr_ids_guess(&request->ids, side, batch->key[column][batch->count - 1]));
		if (batch->count <= PEEK_DISTANCE)
			continue;
		vertex = *mr_ids_guess(&request->ids, side,
							   batch->key[column][batch->count - 1 - PEEK_DISTANCE]);
		mr_prefetch(&request->ids.keys[vertex]);
		mr_prefetch(&request->ids.keys[vertex + 2]);
		if (request->price)
			mr_prefetch(&request->price[vertex]);
		if (request->level)
			mr_prefetch(&request->level[vertex]);
		if (request->value)
			mr_prefetch(&request->value[vertex]);
		if (fold->floors)
			mr_prefetch(&fold->floors[vertex]);
	}
}

/*
 * The census samples before it knows the number of vertices, on which the limit
 * depends.  With a margin, what it kept usually contains the right sample.
 */
static void
size_first_sample(void *argument)
{
	MrFold *fold = argument;
	MrCensusCounts counts = mr_census_counts(fold->summary[MR_CENSUS]);
	int64 limit = mr_first_sample_limit(&fold->request.header, counts.vertices, counts.text_bytes);

	fold->sized_for = counts.vertices;
	mr_sampler_set_limit(fold->summary[MR_SAMPLE], limit + limit / 7);
}

static void
keep_only_edges(MrBatch *batch, MrTotals *totals)
{
	int kept = 0;

	while (kept < batch->count && batch->kind[kept] == MR_ROW_EDGE)
		kept++;
	for (int i = kept; i < batch->count; i++)
	{
		totals->loop_rows += batch->kind[i] == MR_ROW_LOOP;
		if (batch->kind[i] != MR_ROW_EDGE)
			continue;
		for (int column = 0; column < 2; column++)
		{
			batch->key[column][kept] = batch->key[column][i];
			batch->vertex[column][kept] = batch->vertex[column][i];
		}
		batch->weight[kept++] = batch->weight[i];
	}
	batch->count = kept;
}

/* Magnitudes order as their bits do, and a maximum of integers can be vectorized. */
MR_VECTORIZED static void
note_magnitudes(const MrBatch *batch, MrTotals *totals)
{
	uint64 most = mr_double_bits(totals->heaviest);

	/* Less 1, zero wraps round to the top, and so is never the smallest. */
	uint64 below_smallest = mr_double_bits(totals->lightest) - 1;

	for (int i = 0; i < batch->count; i++)
	{
		uint64 bits = mr_double_bits(batch->weight[i]) & PG_INT64_MAX;

		most = Max(most, bits);
		below_smallest = Min(below_smallest, bits - 1);
	}
	totals->heaviest = mr_bits_double(most);
	totals->lightest = mr_bits_double(below_smallest + 1);
}

static bool
count_batch(MrFold *fold, MrBatch *batch)
{
	int64 vertices;

	methods[MR_CENSUS]->add(fold->summary[MR_CENSUS], batch);
	if (mr_census_has_overflowed(fold->summary[MR_CENSUS]))
		return false;
	vertices = mr_census_counts(fold->summary[MR_CENSUS]).vertices;
	if (vertices > CACHED_VERTICES)
		fold->reader.peek = peek_in_census;
	keep_only_edges(batch, &fold->totals);
	note_magnitudes(batch, &fold->totals);
	if (fold->summary[MR_SAMPLE] && vertices != fold->sized_for)
		size_first_sample(fold);
	return true;
}

static bool
look_up_batch(MrFold *fold, MrBatch *batch)
{
	const MrRequest *request = &fold->request;
	bool found_all = true;

	for (int column = 0; column < 2; column++)
	{
		if (mr_is_listed(&request->header, column))
			found_all &= mr_ids_find(&request->ids, request->header.format.bipartite ? column : 0,
									 batch->key[column], batch->count, batch->vertex[column]);
	}
	fold->totals.unknown_ids += !found_all;
	return found_all;
}

void
mr_fold_numbered_batch(MrFold *fold, MrBatch *batch)
{
	for (int kind = MR_CENSUS + 1; kind < MR_SUMMARY_KINDS; kind++)
	{
		if (fold->summary[kind])
			methods[kind]->add(fold->summary[kind], batch);
	}
	if (fold->row_sink)
		fold->row_sink(fold->row_sink_argument, batch);
}

/* Returns the batch's checksum. */
MR_VECTORIZED static uint64
hash_batch(MrBatch *batch, uint64 weight_mask)
{
	int count = batch->count;
	uint64 checksum = 0;

	for (int i = 0; i < count; i++)
	{
		batch->hash[i] = mr_hash_pair(batch->key[0][i], batch->key[1][i]);
		checksum += batch->hash[i] ^ (mr_double_bits(batch->weight[i]) & weight_mask);
	}
	return checksum;
}

static void
fold_batch(void *argument, MrBatch *batch)
{
	MrFold *fold = argument;
	bool is_usable =
		fold->summary[MR_CENSUS] ? count_batch(fold, batch) : look_up_batch(fold, batch);

	/* Lists of ids may bring weights that the census did not see, so only an edge's counts. */
	fold->totals.checksum +=
		hash_batch(batch, mr_weighs_edges(&fold->request.header.format) ? ~UINT64CONST(0) : 0);
	fold->totals.edge_rows += batch->count;
	if (is_usable)
		mr_fold_numbered_batch(fold, batch);
}

MrFold *
mr_fold_create(MrBudget *budget, const MrRequest *request)
{
	MrFold *fold = mr_array(budget, MrFold, 1);
	const MrRequestHeader *header = &fold->request.header;

	/* The reader, which is most of it and comes last, clears itself. */
	memset(fold, 0, offsetof(MrFold, reader));
	fold->budget = budget;
	fold->request = *request;
	mr_reader_init(&fold->reader, &header->format, fold_batch, fold);
	fold->reader.peek_argument = fold;
	fold->reader.keeps_every_row = header->is_census;
	for (int column = 0; column < 2; column++)
		fold->reader.keeps_labels[column] =
			mr_is_listed(header, column) == (header->is_census != 0);

	for (int kind = 0; kind < MR_SUMMARY_KINDS; kind++)
		fold->summary[kind] = methods[kind]->create(budget, &fold->request);
	if (fold->summary[MR_CENSUS] && fold->summary[MR_SAMPLE])
		mr_census_before_growth(fold->summary[MR_CENSUS], size_first_sample, fold);
	if (fold->summary[MR_BEST])
		fold->floors = mr_best_floors(fold->summary[MR_BEST]);
	if (request->ids.count > CACHED_VERTICES)
		fold->reader.peek = peek_in_dictionary;
	return fold;
}

void
mr_fold_close(MrFold *fold)
{
	mr_reader_flush(&fold->reader);
	fold->totals.rows += fold->reader.rows;
	fold->totals.skipped_rows += fold->reader.skipped_rows;
	fold->totals.paged_rows += fold->reader.paged_rows;
	fold->reader.rows = fold->reader.skipped_rows = fold->reader.paged_rows = 0;
	for (int kind = 0; kind < MR_SUMMARY_KINDS; kind++)
	{
		if (fold->summary[kind] && methods[kind]->trim)
			methods[kind]->trim(fold->summary[kind]);
	}
}

static void
write_summary(MrWriter *writer, const void *argument)
{
	const MrFold *fold = argument;

	mr_put(writer, &fold->request.header.nonce, sizeof(uint64));
	mr_put(writer, &fold->totals, sizeof(MrTotals));
	for (int kind = 0; kind < MR_SUMMARY_KINDS; kind++)
	{
		if (fold->summary[kind])
			methods[kind]->write(fold->summary[kind], writer);
	}
}

bytea *
mr_fold_summary(const MrFold *fold)
{
	return mr_seal(MR_SUMMARY, write_summary, fold);
}

Size
mr_fold_summary_size(const MrFold *fold)
{
	return mr_message_size(write_summary, fold);
}

/* The first sample's limit follows from the vertices of all shards, which can only be guessed. */
static int64
share_of_first_sample(const MrFold *fold)
{
	const MrRequestHeader *header = &fold->request.header;
	MrCensusCounts counts = mr_census_counts(fold->summary[MR_CENSUS]);
	double seen = (double) Max(counts.vertices, 1);
	double all = Min(seen + mr_census_unseen_ids(fold->summary[MR_CENSUS]),
					 Min(seen / header->largest_share, MR_MAX_VERTICES));
	int64 limit = mr_first_sample_limit(header, (int64) all,
										(int64) ((double) counts.text_bytes * all / seen));

	return mr_share_of_sample(header, Max(limit, mr_sampler_of(fold)->spec.limit),
							  header->largest_share);
}

void
mr_fold_keep_share(MrFold *fold)
{
	const MrRequestHeader *header = &fold->request.header;
	MrSampler *sampler = mr_sampler_of(fold);
	double share = (double) fold->totals.edge_rows / (double) Max(header->edge_rows, 1);

	if (sampler == NULL || header->largest_share == 0)
		return;
	mr_sampler_keep_share(sampler, header->is_census
									   ? share_of_first_sample(fold)
									   : mr_share_of_sample(header, sampler->spec.limit, share));
}

/* The census knows no rows yet, and so expects next to nothing. */
int64
mr_fold_expected_size(const MrFold *fold, double share)
{
	const MrRequest *request = &fold->request;
	const MrSampleSpec *sample = &request->header.sample;
	int64 rows = (int64) (share * (double) request->header.edge_rows);
	int64 sampled = Min(mr_share_of_sample(&request->header, sample->limit, share), rows);
	int64 best_edges = 0;

	for (uint32 v = 0; request->quota && v < request->ids.count; v++)
		best_edges += request->quota[v];
	return (int64) mr_fold_summary_size(fold) + request->header.row_bytes +
		   sampled * mr_sampled_edge_bytes(sample->is_weighted) +
		   Min(best_edges, 2 * rows) * MR_BEST_EDGE_BYTES;
}

static void
add_count(int64 *total, int64 count)
{
	mr_wire_check(count >= 0 && count <= PG_INT64_MAX / 1024 - *total, "totals");
	*total += count;
}

static void
absorb_totals(MrTotals *totals, const MrTotals *theirs)
{
	add_count(&totals->rows, theirs->rows);
	add_count(&totals->skipped_rows, theirs->skipped_rows);
	add_count(&totals->paged_rows, theirs->paged_rows);
	add_count(&totals->loop_rows, theirs->loop_rows);
	add_count(&totals->edge_rows, theirs->edge_rows);
	add_count(&totals->unknown_ids, theirs->unknown_ids);
	mr_wire_check(theirs->lightest >= 0 && theirs->lightest <= theirs->heaviest &&
					  theirs->heaviest <= MR_MAX_SCALED_WEIGHT,
				  "totals");
	if (theirs->lightest > 0 && (totals->lightest == 0 || theirs->lightest < totals->lightest))
		totals->lightest = theirs->lightest;
	totals->checksum += theirs->checksum;
	totals->heaviest = Max(totals->heaviest, theirs->heaviest);
}

static void
absorb_summaries(MrFold *fold, MrCursor *cursor)
{
	MrNumbering numbering = {fold->request.ids.count, NULL};

	if (fold->summary[MR_CENSUS])
	{
		methods[MR_CENSUS]->absorb(fold->summary[MR_CENSUS], cursor, &numbering);

		/* Without a numbering the rest of the message no longer matters. */
		if (mr_census_has_overflowed(fold->summary[MR_CENSUS]) ||
			mr_census_counts(fold->summary[MR_CENSUS]).lacks_labels)
			return;
		if (fold->summary[MR_SAMPLE])
			size_first_sample(fold);
	}
	for (int kind = MR_CENSUS + 1; kind < MR_SUMMARY_KINDS; kind++)
	{
		if (fold->summary[kind])
			methods[kind]->absorb(fold->summary[kind], cursor, &numbering);
	}
	mr_wire_check(cursor->left == 0, "length");
	mr_free(numbering.ours);
}

void
mr_fold_absorb(MrFold *fold, const bytea *summary)
{
	MrCursor cursor = mr_unseal(MR_SUMMARY, summary);
	int64 borrowed = VARSIZE(summary);

	mr_wire_check(*mr_take_array(&cursor, uint64, 1) == fold->request.header.nonce, "round number");
	absorb_totals(&fold->totals, mr_take_array(&cursor, MrTotals, 1));

	mr_charge(fold->budget, borrowed);
	absorb_summaries(fold, &cursor);
	mr_charge(fold->budget, -borrowed);
}
