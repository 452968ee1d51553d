/*
 * bit_matrix.h
 *	  A bit for each ordered pair of vertices: the smallest way to hold a dense graph.
 */
#ifndef MR_BIT_MATRIX_H
#define MR_BIT_MATRIX_H

#include "core/ids.h"

/* Rows are sources and columns are targets. */
typedef struct MrBitMatrix
{
	uint32 row_count;
	uint32 first_target; /* the vertex of column 0 */
	Size row_words;
	uint64 *words;
} MrBitMatrix;

/* With no words yet. */
static inline MrBitMatrix
mr_bit_matrix_shape(const MrIds *ids)
{
	const MrIdSide *targets = &ids->side[ids->side[1].count > 0];

	return (MrBitMatrix){ids->side[0].count, targets->start, (targets->count + (Size) 63) / 64,
						 NULL};
}

static inline int64
mr_bit_matrix_bytes(const MrBitMatrix *matrix)
{
	return (int64) (matrix->row_count * matrix->row_words * sizeof(uint64));
}

static inline uint64 *
mr_bit_matrix_word(const MrBitMatrix *matrix, uint32 source, uint32 target)
{
	return &matrix->words[source * matrix->row_words + (target - matrix->first_target) / 64];
}

static inline uint64
mr_bit_matrix_bit(const MrBitMatrix *matrix, uint32 target)
{
	return UINT64CONST(1) << (target - matrix->first_target) % 64;
}

static inline bool
mr_bit_matrix_has(const MrBitMatrix *matrix, uint32 source, uint32 target)
{
	return (*mr_bit_matrix_word(matrix, source, target) & mr_bit_matrix_bit(matrix, target)) != 0;
}

#endif
