/*
 * best.h
 *	  What the searches share: the clique to beat, and sets of vertices as bits.
 */
#ifndef MR_CLIQUE_BEST_H
#define MR_CLIQUE_BEST_H

#include "core/graph/graph.h"
#include "core/steps.h"

typedef struct MrClique
{
	uint32 size;	 /* to beat; members[] is written only when it is beaten */
	uint32 *members; /* room for every vertex */
} MrClique;

static inline bool
mr_has_bit(const uint64 *set, uint32 bit)
{
	return (set[bit / 64] >> (bit % 64) & 1) != 0;
}

static inline void
mr_set_bit(uint64 *set, uint32 bit)
{
	set[bit / 64] |= UINT64CONST(1) << (bit % 64);
}

static inline void
mr_clear_bit(uint64 *set, uint32 bit)
{
	set[bit / 64] &= ~(UINT64CONST(1) << (bit % 64));
}

#endif
