/*
 * fixed.h
 *	  Fixed-point numbers, wide enough to add and compare a call's weights without rounding.
 *
 * A number is an array of limbs in two's complement, the lowest first.  Ordinary
 * weights need two limbs, and a caller that passes that as a constant gets plain
 * 128-bit arithmetic.  A result may be one of the operands.
 */
#ifndef MR_FIXED_H
#define MR_FIXED_H

#include <float.h>
#include <math.h>

#include "port/pg_bitutils.h"

#include "core/hash.h"

#define MR_LIMB_BITS 64
#define MR_MIN_LIMBS 2

/* Enough to reach from the smallest subnormal to a sum of the largest weights. */
#define MR_MAX_LIMBS 31

/* The exponent of the smallest subnormal. */
#define MR_FINEST_EXPONENT (DBL_MIN_EXP - DBL_MANT_DIG)

typedef uint64 MrLimb;
typedef MrLimb MrFixed[MR_MAX_LIMBS];

/* It travels in the broadcast, so its fields have fixed widths. */
typedef struct MrGrid
{
	int32 limbs;
	int32 exponent;
	double unit; /* 2 to that exponent: every number is a multiple of it */
} MrGrid;

static inline uint128
mr_fixed_load(const MrLimb *number)
{
	return (uint128) number[1] << MR_LIMB_BITS | number[0];
}

static inline void
mr_fixed_store(MrLimb *result, uint128 value)
{
	result[0] = (MrLimb) value;
	result[1] = (MrLimb) (value >> MR_LIMB_BITS);
}

static inline void
mr_fixed_clear(int limbs, MrLimb *result)
{
	memset(result, 0, limbs * sizeof(MrLimb));
}

static inline void
mr_fixed_copy(int limbs, MrLimb *result, const MrLimb *number)
{
	mr_fixed_store(result, mr_fixed_load(number));
	for (int i = MR_MIN_LIMBS; i < limbs; i++)
		result[i] = number[i];
}

static inline void
mr_fixed_add(int limbs, MrLimb *result, const MrLimb *one, const MrLimb *other)
{
	uint128 sum = 0;

	if (limbs <= MR_MIN_LIMBS)
	{
		mr_fixed_store(result, mr_fixed_load(one) + mr_fixed_load(other));
		return;
	}
	for (int i = 0; i < limbs; i++)
	{
		sum = (sum >> MR_LIMB_BITS) + one[i] + other[i];
		result[i] = (MrLimb) sum;
	}
}

static inline void
mr_fixed_subtract(int limbs, MrLimb *result, const MrLimb *one, const MrLimb *other)
{
	uint128 sum = (uint128) 1 << MR_LIMB_BITS;

	if (limbs <= MR_MIN_LIMBS)
	{
		mr_fixed_store(result, mr_fixed_load(one) - mr_fixed_load(other));
		return;
	}
	for (int i = 0; i < limbs; i++)
	{
		sum = (sum >> MR_LIMB_BITS) + one[i] + ~other[i];
		result[i] = (MrLimb) sum;
	}
}

static inline void
mr_fixed_negate(int limbs, MrLimb *result, const MrLimb *number)
{
	static const MrFixed zero = {0};

	mr_fixed_subtract(limbs, result, zero, number);
}

static inline bool
mr_fixed_is_negative(int limbs, const MrLimb *number)
{
	return (int64) number[limbs - 1] < 0;
}

static inline bool
mr_fixed_less(int limbs, const MrLimb *one, const MrLimb *other)
{
	int i = limbs - 1;

	if (limbs <= MR_MIN_LIMBS)
		return (int128) mr_fixed_load(one) < (int128) mr_fixed_load(other);
	if (one[i] != other[i])
		return (int64) one[i] < (int64) other[i];
	while (i > 0 && one[i] == other[i])
		i--;
	return one[i] < other[i];
}

/* Cuts off what lies below the unit.  A value that is too large for the grid wraps round. */
static inline void
mr_fixed_from_double(int limbs, int exponent, MrLimb *result, double value)
{
	const int fraction_bits = DBL_MANT_DIG - 1;
	uint64 bits = mr_double_bits(fabs(value));
	int above_subnormal = Max((int) (bits >> fraction_bits) - 1, 0);
	uint64 digits = bits - ((uint64) above_subnormal << fraction_bits);
	int shift = above_subnormal + MR_FINEST_EXPONENT - exponent;
	uint128 part;

	if (unlikely(shift < 0))
	{
		digits = -shift < MR_LIMB_BITS ? digits >> -shift : 0;
		shift = 0;
	}
	if (limbs <= MR_MIN_LIMBS)
	{
		int64 sign = (int64) mr_double_bits(value) >> (MR_LIMB_BITS - 1);

		part = (uint128) (int128) (((int64) digits ^ sign) - sign);
		mr_fixed_store(result, part << (shift & (2 * MR_LIMB_BITS - 1)));
		return;
	}
	part = (uint128) digits << (shift % MR_LIMB_BITS);
	mr_fixed_clear(limbs, result);
	for (int i = shift / MR_LIMB_BITS; i < limbs && part != 0; i++, part >>= MR_LIMB_BITS)
		result[i] = (MrLimb) part;
	if (value < 0)
		mr_fixed_negate(limbs, result, result);
}

/* The highest limb that is not 0, but at least the second. */
static inline int
mr_fixed_top_limb(int limbs, const MrLimb *number)
{
	int top = limbs - 1;

	while (top > 1 && number[top] == 0)
		top--;
	return top;
}

static inline double
mr_wide_to_double(const MrGrid *grid, const MrLimb *number)
{
	bool is_negative = mr_fixed_is_negative(grid->limbs, number);
	MrFixed magnitude = {0};
	uint128 digits;
	double value;
	int top;

	mr_fixed_copy(grid->limbs, magnitude, number);
	if (is_negative)
		mr_fixed_negate(grid->limbs, magnitude, magnitude);
	top = mr_fixed_top_limb(grid->limbs, magnitude);
	digits = mr_fixed_load(magnitude + top - 1);
	for (int i = 0; i < top - 1; i++)
		digits |= magnitude[i] != 0;
	value = ldexp((double) digits, (top - 1) * MR_LIMB_BITS + grid->exponent);
	return is_negative ? -value : value;
}

/* Rounds to nearest. */
static inline double
mr_fixed_to_double(const MrGrid *grid, const MrLimb *number)
{
	int128 whole;

	if (grid->limbs > MR_MIN_LIMBS)
		return mr_wide_to_double(grid, number);
	whole = (int128) mr_fixed_load(number);
	return (whole == (int64) whole ? (double) (int64) whole : (double) whole) * grid->unit;
}

/* For numbers of 0 or more: one with a lower key is less.  Near ones may share a key. */
static inline uint64
mr_fixed_key(int limbs, const MrLimb *number)
{
	int top = mr_fixed_top_limb(limbs, number);
	uint128 digits = mr_fixed_load(number + top - 1);
	int length = number[top] != 0 ? MR_LIMB_BITS + pg_leftmost_one_pos64(number[top])
								  : pg_leftmost_one_pos64(number[0] | 1);
	int dropped = Max(length - (DBL_MANT_DIG - 1), 0);

	return ((uint64) (dropped + (top - 1) * MR_LIMB_BITS) << (DBL_MANT_DIG - 1)) +
		   (uint64) (digits >> dropped);
}

#endif
