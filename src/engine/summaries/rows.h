/*
 * rows.h
 *	  The summary that keeps whole rows of arrays.
 *
 * It lets set cover run with a dictionary of one side only.  A row's id is
 * its single id, which the dictionary leaves out; its members are the array's.
 * The sample holds the longest run of best rows that fits its limit in bytes.
 */
#ifndef MR_ROWS_H
#define MR_ROWS_H

#include "core/hash.h"
#include "engine/summaries/summary.h"

typedef struct MrRow
{
	uint64 score; /* by ratio: mr_ratio_key of the live members and the weight */
	uint64 key;	  /* of the row's id; breaks ties */
	double weight;
	uint32 member_count;
	uint32 label_bytes; /* of that id's MrLabel, which follows the members; or 0 */
	uint32 members[FLEXIBLE_ARRAY_MEMBER]; /* the live ones, ascending */
} MrRow;

typedef struct MrRowSample
{
	char *arena;
	MrRow **rows; /* best first */
	int64 count;
	int64 alive;
	int64 widest; /* the most live members in any row */
	bool is_complete;
	uint64 best_left_out; /* a score */
} MrRowSample;

typedef struct MrRowSampler MrRowSampler;

extern const MrSummaryMethods mr_rows_summary;

extern MrRowSample mr_row_sampler_finish(MrRowSampler *sampler);
extern void mr_row_sample_free(MrRowSample *sample);

#define MR_FRACTION_BITS 52

/*
 * Orders as gain over weight does, for scaled weights: a double's bits, with a
 * twelfth bit of exponent, so that no quotient overflows or vanishes.  It is 0 for
 * no gain.  Sets that weigh nothing come above all others, in order of gain.
 */
static inline uint64
mr_ratio_key(double gain, double weight)
{
	const uint64 exponent = UINT64CONST(0x7ff) << MR_FRACTION_BITS;
	const uint64 one = mr_double_bits(1);
	uint64 top = mr_double_bits(gain);
	uint64 bottom = mr_double_bits(weight);
	double quotient =
		mr_bits_double((top & ~exponent) | one) / mr_bits_double((bottom & ~exponent) | one);

	if (gain == 0)
		return 0;
	if (weight == 0)
		return UINT64CONST(0xfc) << 56 | top >> 5;
	return mr_double_bits(quotient) + one + (top & exponent) - (bottom & exponent);
}

static inline const MrLabel *
mr_row_label(const MrRow *row)
{
	return row->label_bytes ? (const MrLabel *) (row->members + row->member_count) : NULL;
}

#endif
