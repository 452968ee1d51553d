/*
 * hash.h
 *	  Hashing and seeded random numbers, inlined for the per-row paths.
 *
 * Shards must compute the very same values: a change here needs a new
 * MR_WIRE_VERSION.
 */
#ifndef MR_HASH_H
#define MR_HASH_H

#define MR_GOLDEN UINT64CONST(0x9e3779b97f4a7c15)

/* The SplitMix64 finalizer.  It is a bijection, so integer ids never collide. */
static inline uint64
mr_mix(uint64 x)
{
	x = (x ^ (x >> 30)) * UINT64CONST(0xbf58476d1ce4e5b9);
	x = (x ^ (x >> 27)) * UINT64CONST(0x94d049bb133111eb);
	return x ^ (x >> 31);
}

static inline uint64
mr_unmix(uint64 x)
{
	x = (x ^ (x >> 31) ^ (x >> 62)) * UINT64CONST(0x319642b2d24d8ec3);
	x = (x ^ (x >> 27) ^ (x >> 54)) * UINT64CONST(0x96de1b173f119089);
	return x ^ (x >> 30) ^ (x >> 60);
}

static inline uint64
mr_hash_bytes(const char *bytes, Size length, uint64 salt)
{
	uint64 hash = salt + length * MR_GOLDEN;
	uint64 word;

	for (; length >= sizeof(word); bytes += sizeof(word), length -= sizeof(word))
	{
		memcpy(&word, bytes, sizeof(word));
		hash = mr_mix(hash ^ word);
	}
	for (word = 0; length > 0; length--)
		word = word << 8 | (uint8) bytes[length - 1];
	return mr_mix(hash ^ word);
}

/* The same for both directions of an edge. */
static inline uint64
mr_hash_pair(uint64 one_key, uint64 other_key)
{
	return mr_mix(one_key + other_key);
}

/* Maps a hash to 0 .. range - 1, keeping the order of hashes. */
static inline uint32
mr_scale(uint64 hash, uint32 range)
{
	return (uint32) (((hash >> 32) * range) >> 32);
}

/* For values of 0 or more, the bits order as the values do. */
static inline uint64
mr_double_bits(double value)
{
	uint64 bits;

	memcpy(&bits, &value, sizeof(bits));
	return bits;
}

static inline double
mr_bits_double(uint64 bits)
{
	double value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

/* Not pg_prng: an answer must not change with the server's version. */
typedef struct MrRandom
{
	uint64 state;
} MrRandom;

static inline uint64
mr_random(MrRandom *random)
{
	random->state += MR_GOLDEN;
	return mr_mix(random->state);
}

static inline uint32
mr_random_below(MrRandom *random, uint32 range)
{
	return mr_scale(mr_random(random), range);
}

/* From 0 up to, but not including, 1. */
static inline double
mr_random_fraction(MrRandom *random)
{
	return (double) (mr_random(random) >> 11) * 0x1p-53;
}

#endif
