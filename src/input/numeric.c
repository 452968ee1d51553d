/*
 * numeric.c
 *	  Reads a numeric from its stored digits, without a trip through text.
 */
#include "postgres.h"

#include <math.h>

#include "fmgr.h"
#include "port/pg_bitutils.h"

#include "core/compat.h"
#include "input/numeric.h"

/* The header of a stored numeric.  pg_upgrade relies on this layout, so it does not change. */
#define KIND_MASK 0xC000
#define KIND_NEGATIVE 0x4000
#define KIND_SHORT 0x8000
#define KIND_SPECIAL 0xC000
#define SHORT_NEGATIVE 0x2000
#define SHORT_EXPONENT_SIGN 0x0040
#define SHORT_EXPONENT_MASK 0x003F
#define BASE 10000

/* The most digits of base 10,000 that always fit in 64 and in 127 bits. */
#define NARROW_DIGITS 4
#define WIDE_DIGITS 9

/* The value is the digits, read as a whole number, times 10,000 to the exponent. */
typedef struct Digits
{
	const char *first;
	int count;
	int exponent;
	bool is_negative;
} Digits;

/* All are exact as doubles. */
static const double powers_of_base[] = {1, 1e4, 1e8, 1e12, 1e16, 1e20};

/* A packed value is not aligned. */
static inline uint16
word_at(const char *words, int index)
{
	uint16 word;

	memcpy(&word, words + index * sizeof(uint16), sizeof(uint16));
	return word;
}

static inline bool
find_digits(Datum value, Digits *digits)
{
	const char *stored = DatumGetPointer(value);
	const char *words;
	uint16 header;
	int header_words;
	int first_exponent;

	if (VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored))
		return false;
	words = VARDATA_ANY(stored);
	header = word_at(words, 0);
	if ((header & KIND_MASK) == KIND_SPECIAL)
		return false;
	if ((header & KIND_MASK) == KIND_SHORT)
	{
		header_words = 1;
		first_exponent = (header & SHORT_EXPONENT_MASK) - (header & SHORT_EXPONENT_SIGN);
		digits->is_negative = (header & SHORT_NEGATIVE) != 0;
	}
	else
	{
		header_words = 2;
		first_exponent = (int16) word_at(words, 1);
		digits->is_negative = (header & KIND_MASK) == KIND_NEGATIVE;
	}
	digits->first = words + header_words * sizeof(uint16);
	digits->count = (int) (VARSIZE_ANY_EXHDR(stored) / sizeof(uint16)) - header_words;
	digits->exponent = digits->count > 0 ? first_exponent - digits->count + 1 : 0;
	return true;
}

static inline uint64
narrow_whole(const Digits *digits)
{
	uint64 whole = 0;

	for (int i = 0; i < digits->count; i++)
		whole = whole * BASE + word_at(digits->first, i);
	return whole;
}

/* A long division whose remainder marks the last bit, so that the one rounding is right. */
static bool
divide_wide(const Digits *digits, double *result)
{
#ifdef HAVE_INT128
	/* 10,000 is 16 times this, and six of them fit in 56 bits. */
	const uint64 odd_part = 625;
	const int most_places = 6;
	uint128 whole = 0;
	uint64 divisor = 1;
	uint128 quotient;
	int shift;

	if (digits->count > WIDE_DIGITS || digits->exponent > 0 || digits->exponent < -most_places)
		return false;
	for (int i = 0; i < digits->count; i++)
		whole = whole * BASE + word_at(digits->first, i);
	for (int i = digits->exponent; i < 0; i++)
		divisor *= odd_part;
	shift = whole >> 64 ? 62 - pg_leftmost_one_pos64((uint64) (whole >> 64))
						: 126 - pg_leftmost_one_pos64((uint64) whole | 1);
	whole <<= shift;
	quotient = whole / divisor;
	*result =
		ldexp((double) (quotient | (quotient * divisor != whole)), 4 * digits->exponent - shift);
	return true;
#else
	return false;
#endif
}

bool
mr_numeric_to_double(Datum value, double *result)
{
	Digits digits;
	uint64 whole;

	if (!find_digits(value, &digits))
		return false;
	whole = digits.count <= NARROW_DIGITS ? narrow_whole(&digits) : PG_UINT64_MAX;

	/* One operation on two exact doubles rounds correctly (Clinger, 1990). */
	if (whole <= UINT64CONST(1) << 53 && abs(digits.exponent) < (int) lengthof(powers_of_base))
		*result = digits.exponent < 0 ? (double) (int64) whole / powers_of_base[-digits.exponent]
									  : (double) (int64) whole * powers_of_base[digits.exponent];
	else if (!divide_wide(&digits, result))
		return false;
	if (digits.is_negative)
		*result = -*result;
	return true;
}

bool
mr_numeric_to_integer(Datum value, int64 *result)
{
	Digits digits;

	if (!find_digits(value, &digits) || digits.exponent < 0 ||
		digits.count + digits.exponent > NARROW_DIGITS)
		return false;
	*result = (int64) narrow_whole(&digits) * (int64) powers_of_base[digits.exponent];
	if (digits.is_negative)
		*result = -*result;
	return true;
}
