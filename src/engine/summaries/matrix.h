/*
 * matrix.h
 *	  The summary that keeps every edge, as a bit.
 */
#ifndef MR_MATRIX_H
#define MR_MATRIX_H

#include "core/graph/bit_matrix.h"
#include "engine/summaries/summary.h"

extern const MrSummaryMethods mr_matrix_summary;

/* Frees the summary, and returns its bits. */
extern MrBitMatrix mr_matrix_finish(void *summary);

#endif
