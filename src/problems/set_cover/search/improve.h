/*
 * improve.h
 *	  Improves and bounds the cover of a connected kernel.
 */
#ifndef MR_COVER_IMPROVE_H
#define MR_COVER_IMPROVE_H

#include "problems/set_cover/kernel/kernel.h"

/*
 * The first level takes "steps", and each further one as many as all before it.
 * Returns a bound, which may be above the sum of the prices that it leaves.
 */
extern double mr_improve_cover(MrCoverKernel *kernel, int levels, int64 steps, MrRandom random);

#endif
