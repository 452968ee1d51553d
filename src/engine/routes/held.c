/*
 * held.c
 *	  A copy of every edge in memory, which serves scans in place of the input.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/routes/held.h"

static void
flush(MrFold *fold)
{
	MrBatch *batch = &fold->reader.batch;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < batch->count; i++)
	{
		batch->key[0][i] = fold->request.ids.keys[batch->vertex[0][i]];
		batch->key[1][i] = fold->request.ids.keys[batch->vertex[1][i]];
		batch->hash[i] = mr_hash_pair(batch->key[0][i], batch->key[1][i]);
	}
	mr_fold_numbered_batch(fold, batch);
	batch->count = 0;
}

static inline void
replay_edge(MrFold *fold, uint32 source, uint32 target, double weight)
{
	MrBatch *batch = &fold->reader.batch;

	batch->vertex[0][batch->count] = source;
	batch->vertex[1][batch->count] = target;
	batch->weight[batch->count] = weight;
	if (++batch->count == MR_BATCH_ROWS)
		flush(fold);
}

/* Of a pair in both directions, the one that mr_edges_normalize would keep. */
static void
replay_matrix_row(const MrBitMatrix *matrix, uint32 source, MrFold *fold)
{
	for (Size word = 0; word < matrix->row_words; word++)
	{
		for (uint64 bits = matrix->words[source * matrix->row_words + word]; bits != 0;
			 bits &= bits - 1)
		{
			uint32 target =
				matrix->first_target + (uint32) word * 64 + pg_rightmost_one_pos64(bits);

			if (target > source || !mr_bit_matrix_has(matrix, target, source))
				replay_edge(fold, source, target, fold->request.header.format.weight_scale);
		}
	}
}

void
mr_replay_held_edges(const MrHeldEdges *held, MrFold *fold)
{
	const MrEdges *list = &held->list;

	for (int64 i = 0; i < list->count; i++)
		replay_edge(fold, mr_source(list->edge[i]), mr_target(list->edge[i]),
					list->weight ? list->weight[i] : fold->request.header.format.weight_scale);
	for (uint32 source = 0; held->matrix.words && source < held->matrix.row_count; source++)
		replay_matrix_row(&held->matrix, source, fold);
	flush(fold);
	mr_fold_close(fold);
}
