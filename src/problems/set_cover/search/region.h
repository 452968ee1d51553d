/*
 * region.h
 *	  Chooses a part of a cover to build again.
 */
#ifndef MR_COVER_REGION_H
#define MR_COVER_REGION_H

#include "problems/set_cover/kernel/kernel.h"

/* Fills fixed[] with the kernel's cover, less about "share" of its sets that lie close together. */
extern void mr_fix_all_but_region(const MrCoverKernel *kernel, double share, MrRandom *random,
								  bool *fixed);

#endif
