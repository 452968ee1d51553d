/*
 * matrix.c
 *	  The summary that keeps every edge, as a bit.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/summaries/matrix.h"

typedef struct Matrix
{
	const MrIds *ids;
	MrBitMatrix bits;
} Matrix;

static void *
create(MrBudget *budget, const MrRequest *request)
{
	MrBitMatrix bits = mr_bit_matrix_shape(&request->ids);
	Matrix *matrix;

	if (!request->wants_matrix)
		return NULL;
	mr_wire_check(mr_bit_matrix_bytes(&bits) <= MR_SAMPLE_BYTES, "matrix");
	bits.words = mr_alloc0(budget, mr_bit_matrix_bytes(&bits));
	matrix = mr_array(budget, Matrix, 1);
	*matrix = (Matrix){&request->ids, bits};
	return matrix;
}

static void
add(void *summary, MrBatch *batch)
{
	const MrBitMatrix bits = ((Matrix *) summary)->bits;

	for (int i = 0; i < batch->count; i++)
		*mr_bit_matrix_word(&bits, batch->vertex[0][i], batch->vertex[1][i]) |=
			mr_bit_matrix_bit(&bits, batch->vertex[1][i]);
}

static void
write_bits(const void *summary, MrWriter *writer)
{
	const Matrix *matrix = summary;

	mr_put(writer, matrix->bits.words, mr_bit_matrix_bytes(&matrix->bits));
}

static void
absorb(void *summary, MrCursor *cursor, MrNumbering *numbering)
{
	const Matrix *matrix = summary;
	const MrBitMatrix *bits = &matrix->bits;
	uint32 last_word_bits = (matrix->ids->count - bits->first_target) % 64;

	for (uint32 source = 0; source < bits->row_count; source++)
	{
		const uint64 *theirs = mr_take_array(cursor, uint64, bits->row_words);
		uint64 *ours = bits->words + source * bits->row_words;

		CHECK_FOR_INTERRUPTS();
		for (Size word = 0; word < bits->row_words; word++)
			ours[word] |= theirs[word];
		mr_wire_check(last_word_bits == 0 || ours[bits->row_words - 1] >> last_word_bits == 0,
					  "matrix");
		mr_wire_check(bits->first_target > 0 || !mr_bit_matrix_has(bits, source, source), "matrix");
	}
}

MrBitMatrix
mr_matrix_finish(void *summary)
{
	MrBitMatrix bits = ((Matrix *) summary)->bits;

	mr_free(summary);
	return bits;
}

const MrSummaryMethods mr_matrix_summary = {create, add, NULL, write_bits, absorb};
